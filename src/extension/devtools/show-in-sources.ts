import type { SourcePosition } from '../../network/log/request-record.ts';

/** Opens DevTools' Sources panel at the position. */
export async function showInSources({ url, line = 0, column = 0 }: SourcePosition): Promise<void> {
  const result = await new Promise<{ isError?: boolean } | undefined>((resolve) =>
    chrome.devtools.panels.openResource(url, line, column, resolve as () => void),
  );
  if (result?.isError) throw new Error(`Sources does not have ${url}. It may belong to a page that is gone`);
}
