import which from 'which';

/** Chromium's engine without its windows and toolbars, under Debian's name or Google's. */
export function findHeadlessShell(): string | undefined {
  return ['chromium-headless-shell', 'chrome-headless-shell']
    .flatMap((name) => which.sync(name, { nothrow: true }) ?? [])
    .at(0);
}
