/** Calls that come while one is pending share its run. */
export function coalesce(delayMs: number, run: () => void): () => void {
  let pending = false;
  return () => {
    if (pending) return;
    pending = true;
    setTimeout(() => {
      pending = false;
      run();
    }, delayMs);
  };
}
