/** The protocol's 14 reasons for failing a request, by the lower-case names that rules use. */
export const NETWORK_ERRORS = {
  failed: { reason: 'Failed', words: 'failed' },
  aborted: { reason: 'Aborted', words: 'aborted' },
  timedout: { reason: 'TimedOut', words: 'timed out' },
  accessdenied: { reason: 'AccessDenied', words: 'access denied' },
  connectionclosed: { reason: 'ConnectionClosed', words: 'connection closed' },
  connectionreset: { reason: 'ConnectionReset', words: 'connection reset' },
  connectionrefused: { reason: 'ConnectionRefused', words: 'connection refused' },
  connectionaborted: { reason: 'ConnectionAborted', words: 'connection aborted' },
  connectionfailed: { reason: 'ConnectionFailed', words: 'connection failed' },
  namenotresolved: { reason: 'NameNotResolved', words: 'name not resolved' },
  internetdisconnected: { reason: 'InternetDisconnected', words: 'internet disconnected' },
  addressunreachable: { reason: 'AddressUnreachable', words: 'address unreachable' },
  blockedbyclient: { reason: 'BlockedByClient', words: 'blocked by client' },
  blockedbyresponse: { reason: 'BlockedByResponse', words: 'blocked by response' },
} as const;

export type NetworkError = keyof typeof NETWORK_ERRORS;
export const NETWORK_ERROR_NAMES = Object.keys(NETWORK_ERRORS) as NetworkError[];

/** As Chrome reports it, such as `net::ERR_TIMED_OUT`. */
export function errorTextOf(error: NetworkError): string {
  return `net::ERR${NETWORK_ERRORS[error].reason.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
