import { InputError } from '../base/errors.ts';

/** The manifest's `minimum_chrome_version`. An older browser lacks protocol commands that faults are made with. */
export const OLDEST_CHROME = 145;

/** Lets go of a browser that is too old, and says so. `product` is as in `HeadlessChrome/156.0.8078.73`. */
export async function requireRecentBrowser(product: string, letGo: () => Promise<void>): Promise<void> {
  const isTooOld = Number(product.match(/\/(\d+)/)?.[1]) < OLDEST_CHROME;
  if (!isTooOld) return;
  await letGo();
  throw new InputError(
    `This browser is ${product}, and Faultline needs Chrome ${OLDEST_CHROME} or later. Update it, or set CHROME_PATH to a newer one`,
  );
}
