import type { HarEntry } from '../har.ts';
import { typeOf } from '../har-entry.ts';

/** Shorter numbers could meet by chance. */
const ID =
  /\d{4}-\d\d-\d\dT[\d:.]+Z?|(?<![\w-])(?:\d{13,}|\d{8,9}(?!\d)|(?=[\w-]*[a-z])(?=[\w-]*\d)[\w-]{5,})/gi;
const SOURCES = ['fetch', 'xhr', 'eventsource', 'document', 'websocket'];

/** The ids and times that the server was the first to mention. They name something, however random they look. */
export function servedValuesOf(entries: HarEntry[]): Set<string> {
  const [sent, served] = [new Set<string>(), new Set<string>()];
  const note = (text: string | null | undefined, isSent: boolean): void => {
    for (const [value] of text?.matchAll(ID) ?? [])
      if (!sent.has(value) && !served.has(value)) (isSent ? sent : served).add(value);
  };
  for (const entry of entries.filter((each) => SOURCES.includes(typeOf(each)))) {
    const { request, response, _webSocketMessages } = entry;
    for (const text of [request.url, request.postData?.text, ...request.headers.map(({ value }) => value)])
      note(text?.replace(/%[\da-f]{2}/gi, ' '), true);
    if (!response.content.encoding) note(response.content.text, false);
    for (const { type, data } of _webSocketMessages ?? []) note(data, type === 'send');
  }
  return served;
}
