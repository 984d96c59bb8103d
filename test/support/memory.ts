/** Bytes in use in a target's heap, after a collection. */
export async function heapOf(session) {
  await session.send('HeapProfiler.collectGarbage');
  const {
    usedSize,
    embedderHeapUsedSize = 0,
    backingStorageSize = 0,
  } = await session.send('Runtime.getHeapUsage');
  return usedSize + embedderHeapUsedSize + backingStorageSize;
}

export async function workerHeap(chrome) {
  const session = await chrome.workerSession();
  return heapOf(session).finally(() => session.detach());
}
