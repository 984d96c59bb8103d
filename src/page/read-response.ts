import { bodyTimeoutFor, declaredLength, reasonNotToRead } from '../network/body-policy.ts';
import type { BodyReading } from '../network/exchange.ts';
import { toHeaderList } from '../network/gate/gated-call.ts';
import { readBody } from '../network/read-body.ts';
import type { ResponseHead } from '../rules/http.ts';

export function headOf({ status, headers }: Response): ResponseHead {
  return { status, headers: toHeaderList(headers) };
}

/** Leaves the response's own body unread. */
export async function readResponseCopy(response: Response): Promise<BodyReading> {
  const head = headOf(response);
  const unread = reasonNotToRead(head);
  if (unread) return { unread };
  return readBody(
    response.clone().body,
    declaredLength(head) === undefined ? bodyTimeoutFor(head) : undefined,
  );
}
