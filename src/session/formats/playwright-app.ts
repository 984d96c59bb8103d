import { FROM_APP, TO_APP } from '../../scenario/bridge/wire.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import { literal } from './playwright-literals.ts';

/** A router may wait for a request that the test holds, and would then never finish. */
const HELD_ROUTE_MS = 1000;

/** Put into a test only if it uses them. */
export const APP_HELPERS: Record<string, string> = {
  askApp: `/** Has the app's Faultline SDK call a component or the router. With waitMs, it waits no longer than that for the call to return. */
async function askApp(page, question, timeout) {
  const ask = async ({ component, where = {}, waitMs, ...question }) => {
    const [serial, said, done] = [String(Math.random()), [], new AbortController()];
    const tell = (message) => dispatchEvent(new CustomEvent('${TO_APP}', { detail: JSON.stringify(message) }));
    const replied = new Promise((resolve) => addEventListener('${FROM_APP}', ({ detail }) => {
      said.push(JSON.parse(detail));
      if (said.at(-1).kind === 'reply' && said.at(-1).serial === serial) resolve(said.at(-1));
    }, { signal: done.signal }));
    const fits = (each) => each.kind === 'register' && each.name === component && Object.entries(where).every(([key, value]) => each.where?.[key] === value);
    try {
      tell({ kind: 'listen', host: serial });
      const target = said.find((each) => (component ? fits(each) : each.kind === 'publish'));
      if (!target) return undefined;
      if (!component) {
        const url = new URL(question.url, location.href);
        if (!target.canRoute) return { error: '"route" needs the navigate hook of startScenarios' };
        if (url.origin !== location.origin || url.pathname.startsWith('//')) return { error: '"route" moves only within the app' };
        question.url = url.pathname + url.search + url.hash;
      }
      tell({ ...question, id: target.id, serial });
      return await Promise.race([replied, new Promise((resolve) => waitMs === undefined || setTimeout(resolve, waitMs, {}))]);
    } finally {
      tell({ kind: 'quiet', host: serial });
      done.abort();
    }
  };
  // A call that loads another page cannot answer.
  const unlessLoaded = (error) => (/context was destroyed/.test(error.message) ? {} : Promise.reject(error));
  const message = 'an answer from ' + (question.component ?? 'the navigate hook of startScenarios');
  let reply;
  await expect.poll(async () => (reply = await page.evaluate(ask, question).catch(unlessLoaded)), { message, timeout }).toBeDefined();
  if (reply.error !== undefined) throw new Error(reply.error);
}`,
};

/** `timeout` is the scenario's. */
export function askAppSource(
  command: CommandOf<'route' | 'call'>,
  { timeout: usualTimeout, isHolding }: { timeout: number | undefined; isHolding: boolean },
): string {
  const { timeout = usualTimeout } = command;
  const question =
    command.type === 'route'
      ? { kind: 'route', url: command.url, waitMs: isHolding ? HELD_ROUTE_MS : undefined }
      : {
          kind: 'call',
          component: command.component,
          where: command.where,
          method: command.method,
          args: command.args ?? [],
          waitMs: command.await === false ? 0 : undefined,
        };
  const limit = timeout === undefined ? '' : `, ${timeout === Infinity ? 0 : timeout}`;
  return `askApp(page, ${literal(question)}${limit})`;
}
