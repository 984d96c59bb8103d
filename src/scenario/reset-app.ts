import * as v from 'valibot';
import { debugLog } from '../base/debug-log.ts';
import { messageOf } from '../base/errors.ts';
import { parse } from '../base/parse.ts';
import { dictionary } from '../base/schemas.ts';
import { HeaderName, HeaderValue } from '../rules/http-schemas.ts';
import type { Context } from './commands/context.ts';

const ResetHeaders = v.object({ headers: v.nullish(dictionary(HeaderName, HeaderValue)) });

/** Runs the app's reset hook, if it has one, and puts the run's overlay in place with the headers that it returns. */
export async function resetApp(
  { driver, overlay, permit, awaiting }: Context,
  isReplayed: boolean,
): Promise<void> {
  const { app, baseUrl } = driver;
  if (!app.published || !baseUrl) return overlay.apply();
  awaiting('the app’s reset hook');
  const { apiOrigins } = app.published;
  await permit(apiOrigins.map((url) => ({ url, to: 'send headers to' })));
  const returned = await app.ask({ kind: 'reset' }).result.catch((error: unknown) => {
    if (!isReplayed) throw new Error(`the app’s reset hook threw: ${messageOf(error)}`);
    debugLog.add('run the app’s reset hook against a recording');
  });
  const { headers } = parse(ResetHeaders, { headers: returned });
  await overlay.setApiHeaders(
    headers ? { origins: [new URL(baseUrl).origin, ...apiOrigins], headers } : undefined,
  );
}
