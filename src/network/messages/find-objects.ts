import { logFailure } from '../../base/debug-log.ts';
import { evaluateIn, type GateScope, SCOPE_GONE } from '../gate/gate-handle.ts';
import type { ProtocolPort } from '../protocol.ts';

/** Gives `use` the handle of a list of a page's objects of one class. It takes a pass over the page's whole heap. */
export async function withObjectsOf<Result>(
  port: ProtocolPort,
  scope: Pick<GateScope, 'sessionId' | 'contextId'>,
  className: 'WebSocket' | 'EventSource',
  use: (objectsId: string) => Promise<Result>,
): Promise<Result | undefined> {
  const { sessionId } = scope;
  const unlessGone = logFailure('find a page’s connections', SCOPE_GONE);
  const prototypeObjectId = await evaluateIn(port, scope, `${className}.prototype`);
  const found =
    prototypeObjectId &&
    (await port.send('Runtime.queryObjects', { prototypeObjectId }, sessionId).catch(unlessGone));
  const objectId = found ? found.objects.objectId : undefined;
  if (!objectId) return undefined;
  try {
    return await use(objectId);
  } catch (error) {
    return unlessGone(error);
  } finally {
    // The list would keep the objects alive.
    port.send('Runtime.releaseObject', { objectId }, sessionId).catch(unlessGone);
  }
}
