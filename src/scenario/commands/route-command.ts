import { messageOf } from '../../base/errors.ts';
import { until } from '../../base/until.ts';
import { expectMove, unlessHeld } from '../navigation.ts';
import type { CommandRunners } from './context.ts';

export const routeCommand: CommandRunners<'route'> = {
  async route({ url }, { driver, signal, awaiting, permit }) {
    const { app, pipeline } = driver;
    awaiting('the app to call startScenarios with a navigate hook, which "route" needs');
    await driver.whenRendered?.();
    // A page that goes away as the request arrives never saw it, so the next page gets it.
    for (;;) {
      const { canRoute } = await until(() => app.published, app.changed, signal);
      if (!canRoute)
        throw new Error(
          '"route" needs the app’s navigate hook. Give startScenarios one that calls your router, or use "navigate" to load the page',
        );
      const here = driver.urlOf({});
      const path = pathWithin(here, url);
      await permit([{ url: here, to: 'act on' }]);
      awaiting(`the app’s navigate hook to return for ${path}`);
      const wasHeard = await unlessHeld(pipeline.held, signal, async (moving) => {
        const whenMoved = expectMove(driver, path);
        const { accepted, result } = app.ask({ kind: 'route', url: path });
        await result.catch((error: unknown) => {
          throw new Error(`the app’s navigate hook threw: ${messageOf(error)}`);
        });
        if (!(await accepted)) return false;
        awaiting(`the app to move to ${path}`);
        await whenMoved(moving);
        return true;
      });
      if (wasHeard === false) continue;
      await driver.flush();
      return { url: driver.urlOf({}) };
    }
  },
};

/** The address as a router takes it. */
function pathWithin(page: string, url: string): string {
  const target = URL.parse(url, page);
  // A router would take a path that starts with two slashes for another host.
  if (target?.origin !== new URL(page).origin || target.pathname.startsWith('//'))
    throw new Error(`"route" moves only within the app, and ${url} is outside it. Use "navigate" for that`);
  return target.pathname + target.search + target.hash;
}
