import { decodeText, encodeText } from '../../base/bytes.ts';
import { isJsonObject, type Json, type JsonObject, stringifyJson, tryParseJson } from '../../base/json.ts';
import type { Action } from '../../rules/action.ts';
import { CORRUPTIONS } from '../../rules/corruptions.ts';
import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { HarEntry } from '../../session/har.ts';
import { ANSWER_FAULT_NAMES, ANSWER_FAULTS, type AnswerFault } from './faults.ts';

/** An `edit` is a write that can only be about the user's own data. */
export type Purpose = 'read' | 'write' | 'edit';

/** Names of fields and paths, which are English in nearly every API, whatever its pages speak. */
const COUNT_FIELD = /total|count|size|length|unread|^num/i;
const PAGING_FIELD = /meta|pag(e|ing)|links|cursor/i;
const COUNTER_PATH = /track|analytic|telemetry|metric|beacon|collect|\b(event|log|stat)s?\b/i;

/** `typed` is what the page's fields have held. */
export function purposeOf(
  { method, kind, path, origin }: Endpoint,
  calls: HarEntry[],
  typed: readonly string[],
): Purpose {
  if (method === 'GET' || method === 'HEAD' || method === 'OPTIONS') return 'read';
  if (method !== 'POST') return 'edit';
  const bodies = calls.map(({ request }) => request.postData?.text ?? '');
  // A persisted operation has no text to tell by.
  const isQuery = (body: string): boolean => /"query"\s*:\s*"/.test(body) && !/\bmutation\b/.test(body);
  if (kind === 'GraphQL' && bodies.every(isQuery)) return 'read';
  const spellings = typed.flatMap((text) => [
    JSON.stringify(text),
    `=${new URLSearchParams({ '': text })}`.slice(1),
  ]);
  const hasInput = bodies.some((body) => spellings.some((text) => body.includes(text)));
  // A search has the user's words too, and so may the count of searches.
  return hasInput && !origin && !COUNTER_PATH.test(path) && !givesLists(jsonAnswersOf(calls))
    ? 'edit'
    : 'write';
}

/** The faults that would leave each of these answers as it is, or that are for JSON where there is none. */
export function faultsWithoutEffect(calls: HarEntry[]): AnswerFault[] {
  const answers = jsonAnswersOf(calls);
  return ANSWER_FAULT_NAMES.filter((fault) => {
    const action = ANSWER_FAULTS[fault];
    return action.type === 'corrupt' && !answers.some((answer) => changes(action.mode, answer));
  });
}

/** What turns the endpoint's answer into a true empty one. Nothing if there is no telling what that would be. */
export function emptyingActions(calls: HarEntry[], purpose: Purpose): Action[] {
  if (purpose === 'edit') return [];
  const answers = jsonAnswersOf(calls);
  const [first] = answers;
  if (first === undefined) {
    const isText = calls.some(
      (call) => isSuccess(call) && call.response.content.text && !call.response.content.encoding,
    );
    return purpose === 'read' && isText ? [{ type: 'corrupt', mode: 'empty' }] : [];
  }
  const hasLists = givesLists(answers);
  // Of writes, only those that give a list may be searches.
  if (purpose === 'write' && !hasLists) return [];
  const counts = answers.every(isJsonObject) ? zeroedCounts(first) : undefined;
  return [
    ...(hasLists ? [ANSWER_FAULTS['empty-arrays']] : []),
    ...(counts ? [{ type: 'rewrite', response: { mergeJson: counts } } as const] : []),
  ];
}

/** The names of its answer's fields, and of those of a list's items. */
export function shapeOfAnswer(calls: HarEntry[]): string | undefined {
  const [answer] = jsonAnswersOf(calls);
  const object = Array.isArray(answer) ? answer[0] : answer;
  return isJsonObject(object) ? Object.keys(object).sort().join() : undefined;
}

/** Each of its answers is a list with nothing in it. */
export function isEmptyAnyway(calls: HarEntry[]): boolean {
  const answers = jsonAnswersOf(calls);
  // Beside a list there may be counts and cursors. Settings have objects too.
  const isList = (answer: Json): boolean => {
    const fields = isJsonObject(answer) ? Object.entries(answer) : [];
    const hasSettings = fields.some(([name, field]) => isJsonObject(field) && !PAGING_FIELD.test(name));
    return Array.isArray(answer) || (fields.some(([, field]) => Array.isArray(field)) && !hasSettings);
  };
  return answers.length > 0 && answers.every(isList) && !givesLists(answers);
}

function givesLists(answers: Json[]): boolean {
  return answers.some((answer) => changes('empty-arrays', answer));
}

function isSuccess({ response: { status } }: HarEntry): boolean {
  return status >= 200 && status < 300;
}

function jsonAnswersOf(calls: HarEntry[]): Json[] {
  return calls.filter(isSuccess).flatMap(({ response }) => {
    const json = tryParseJson(response.content.text ?? undefined);
    return json === undefined ? [] : [json];
  });
}

function changes(mode: keyof typeof CORRUPTIONS, answer: Json): boolean {
  const { change } = CORRUPTIONS[mode];
  const text = stringifyJson(answer);
  const edited = 'edit' in change ? change.edit(encodeText(text)) : change.replacement;
  return edited !== undefined && decodeText(edited) !== text;
}

/** As a merge patch. */
function zeroedCounts(value: Json): JsonObject | undefined {
  if (!isJsonObject(value)) return undefined;
  const fields = Object.entries(value).flatMap(([name, field]) => {
    const zeroed = typeof field === 'number' && field > 0 && COUNT_FIELD.test(name) ? 0 : zeroedCounts(field);
    return zeroed === undefined ? [] : [[name, zeroed]];
  });
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}
