import type { HostMessage } from '../scenario/bridge/wire.ts';

export const BRIDGE_PORT = 'faultline-bridge';
/** From the worker to a tab: somebody listens now. */
export const WAKE = 'faultline:wake';
export const EXTENSION_HOST = 'extension';

export type ToWorker = { text: string } | { refused: string };
export type ToBridge = HostMessage;
