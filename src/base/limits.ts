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
  warnings: 200,
} as const;
