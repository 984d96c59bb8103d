export const MEGABYTE = 1024 * 1024;

export const LIMITS = {
  rulesPerSite: 5_000,
  fileBytes: 256 * MEGABYTE,
  nesting: 100,
  bodyBytes: 32 * MEGABYTE,
  listedRequests: 50_000,
  listedEndpoints: 1_000,
  listedSignals: 10_000,
  components: 5_000,
  gatedCalls: 10_000,
  gatedConnections: 1_000,
  /** In characters of JSON: a function's result, and the arguments of a call that a rule names. */
  callValueBytes: MEGABYTE,
  /** The arguments of any other call. */
  listedArgumentBytes: 64 * 1024,
  /** Reports of calls that wait in one page for the engine to take them. */
  unsentCallBytes: 16 * MEGABYTE,
  /** For each connection. */
  listedMessages: 10_000,
  /** For all connections of a tab together. */
  listedMessageBytes: 32 * MEGABYTE,
  /** Behind a hold or a delay, in each direction of a connection. */
  waitingMessages: 10_000,
  waitingMessageBytes: 32 * MEGABYTE,
  /** In a recording, of each origin's IndexedDB. */
  storageBytes: 16 * MEGABYTE,
  /** In a recording, of the files that are chosen at once. */
  uploadBytes: 16 * MEGABYTE,
  /** In a recording, for each connection. Their bytes count as a body's. */
  recordedMessages: 10_000,
  /** In a sweep, of each document. */
  snapshotNodes: 10_000,
  /** In a crawl. */
  pageLinks: 2_000,
  crawledPages: 200,
  popupEffects: 200,
  warnings: 200,
} as const;
