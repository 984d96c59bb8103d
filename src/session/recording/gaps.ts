import { LIMITS, MEGABYTE } from '../../base/limits.ts';
import type { PageGap } from '../../network/session/wire.ts';

/** What the person who records is told, and whoever replays. */
export const PAGE_GAP_TEXTS: Record<PageGap, string> = {
  largeStorage: `The page has over ${LIMITS.storageBytes / MEGABYTE} MB in IndexedDB, so its largest stores are recorded empty.`,
  cryptoKey:
    'A value in IndexedDB cannot be copied, as a CryptoKey cannot. If the login needs it, sign in while recording.',
  unreadableDatabase: 'A database of the page could not be read, and is not recorded.',
  fileSystem: 'The files that the page has stored in the browser are not recorded.',
  filePicker: 'Files that are chosen through the File System Access API are not recorded.',
  peerConnection: 'WebRTC and WebTransport connections are not recorded.',
  sharedWorker: 'The page uses a shared worker, whose requests Chrome lets nobody record.',
  credentials: 'A sign-in through the browser itself, as with a passkey, is not recorded.',
};

export const POPUP_GAP =
  'What you do in the popup is not recorded. A replay opens none, and gives the page what this one hands back.';
export const OTHER_TAB_GAP = 'The page opened another tab or window, which is not recorded.';
export const FUNCTION_GAP =
  'Calls of faultable functions are not recorded, so a replay runs the real functions.';
