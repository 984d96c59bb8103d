import { PAGE_BINDING, type PageReport } from '../../network/session/wire.ts';

export type Reporter = (report: PageReport) => void;

/** Hides the binding from code that lists the page's globals. A worker has none, and nothing to report. */
export function takeReporter(): Reporter {
  const binding: ((payload: string) => void) | undefined = Reflect.get(globalThis, PAGE_BINDING);
  if (binding) Object.defineProperty(globalThis, PAGE_BINDING, { enumerable: false });
  return (report) => binding?.(JSON.stringify(report));
}
