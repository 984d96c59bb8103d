import { DevToolsNetwork } from '../../src/extension/devtools/devtools-network.ts';
import type { PortableBody } from '../../src/network/log/request-details.ts';
import { ask } from '../../src/ui/store.ts';

export const devToolsNetwork = new DevToolsNetwork(ask);

/** Of a request from before the panel opened, too. */
export async function askResponseBody(id: number): Promise<PortableBody> {
  await devToolsNetwork.supplyBody(id);
  return ask('responseBody', { id });
}
