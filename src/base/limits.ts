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
  /** For each connection. */
  listedMessages: 10_000,
  /** For all connections of a tab together. */
  listedMessageBytes: 32 * MEGABYTE,
  /** Behind a hold or a delay, in each direction of a connection. */
  waitingMessages: 10_000,
  waitingMessageBytes: 32 * MEGABYTE,
  warnings: 200,
} as const;
