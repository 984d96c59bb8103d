import type { Protocol } from 'devtools-protocol';
import { fromProtocolHeaders } from '../protocol.ts';
import type { ResponseSource } from '../trace.ts';
import type { Initiator, ResponseFacts, SourcePosition } from './request-record.ts';

const KEPT_FRAMES = 12;

export function toResponseFacts(response: Protocol.Network.Response): ResponseFacts {
  const {
    status,
    statusText,
    mimeType,
    protocol,
    timing,
    remoteIPAddress,
    remotePort,
    securityDetails: tls,
  } = response;
  return {
    ...{ status, statusText, mimeType, protocol, timing },
    headers: fromProtocolHeaders(response.headers),
    remoteAddress: remoteIPAddress ? `${remoteIPAddress}:${remotePort}` : undefined,
    tls: tls && {
      ...{ protocol: tls.protocol, cipher: tls.cipher, subjectName: tls.subjectName, issuer: tls.issuer },
      ...{ validFrom: tls.validFrom, validTo: tls.validTo, sanList: tls.sanList.slice(0, 20) },
    },
  };
}

export function sourceOf(response: Protocol.Network.Response): ResponseSource | undefined {
  if (response.fromServiceWorker) return 'service worker';
  if (response.fromPrefetchCache) return 'prefetch cache';
  return response.fromDiskCache ? 'disk cache' : undefined;
}

export function toInitiator({
  type,
  url,
  lineNumber,
  columnNumber,
  stack,
}: Protocol.Network.Initiator): Initiator {
  const frames = (stack?.callFrames ?? []).slice(0, KEPT_FRAMES).map(
    (frame): SourcePosition => ({
      functionName: frame.functionName || '(anonymous)',
      url: frame.url,
      line: frame.lineNumber,
      column: frame.columnNumber,
    }),
  );
  if (frames.length === 0 && url) frames.push({ url, line: lineNumber, column: columnNumber });
  return { type, frames };
}

export function failureDetail({
  corsErrorStatus,
  blockedReason,
}: Protocol.Network.LoadingFailedEvent): string | undefined {
  if (corsErrorStatus)
    return `CORS error: ${corsErrorStatus.corsError} ${corsErrorStatus.failedParameter}`.trim();
  return blockedReason && blockedReason !== 'other' ? `Blocked: ${blockedReason}` : undefined;
}
