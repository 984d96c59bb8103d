import createDebug from 'debug';
import { debugLog } from '../base/debug-log.ts';

const debug = createDebug('faultline');
const print = (line: string): void => debug('%s', line);

/** With `DEBUG=faultline`, the debug log goes to standard error. Calling it again changes nothing. */
export function printDebugLog(): void {
  debugLog.added.on(print);
}
