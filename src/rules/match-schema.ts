import { RE2JS } from 're2js';
import * as v from 'valibot';
import { InputError, messageOf } from '../base/errors.ts';
import { convert } from '../base/parse.ts';
import { AnyJsonObject, dictionary, fields, oneOrMany, Text } from '../base/schemas.ts';
import { RESOURCE_TYPES } from './http.ts';
import { HeaderName, HeaderValue, Method, Origin } from './http-schemas.ts';

const Path = v.pipe(
  Text,
  v.check((path) => !/^\w+:\/\//.test(path), 'takes a path such as /api/todos; put a whole URL in "url"'),
  v.check((path) => !/[?#]/.test(path), 'must not contain "?" or "#"; match parameters with "query"'),
  v.transform((path) => (/^[/*]/.test(path) ? path : `/${path}`)),
);

const Regex = v.pipe(
  Text,
  convert((source: string): string => {
    try {
      RE2JS.compile(source);
      return source;
    } catch (error) {
      throw new InputError(
        `is not a valid RE2 expression (${messageOf(error).replace('error parsing regexp: ', '')})`,
      );
    }
  }),
);

const Body = v.union(
  [v.pipe(v.string(), v.nonEmpty('must not be empty')), AnyJsonObject],
  'must be text or an object',
);

const MatchFields = fields({
  url: v.optional(Text),
  path: v.optional(Path),
  regex: v.optional(Regex),
  origin: v.optional(v.lazy((input) => (Array.isArray(input) ? oneOrMany(Origin) : Origin))),
  methods: v.optional(oneOrMany(Method)),
  types: v.optional(oneOrMany(v.pipe(Text, v.toLowerCase(), v.picklist(RESOURCE_TYPES)))),
  query: v.optional(
    dictionary(
      Text,
      v.lazy((input) => (Array.isArray(input) ? oneOrMany(v.string()) : v.string())),
    ),
  ),
  headers: v.optional(dictionary(HeaderName, v.pipe(HeaderValue, v.trim()))),
  body: v.optional(Body),
  graphql: v.optional(Text),
  operation: v.optional(Text),
  call: v.optional(Text),
  message: v.optional(
    fields({
      direction: v.optional(v.picklist(['in', 'out'])),
      event: v.optional(Text),
      body: v.optional(Body),
    }),
  ),
});

/** A call has no URL, method or headers, so any other field would keep its rule from ever firing. */
const CALL_FIELDS = ['call', 'body', 'origin'];

export const MatchSchema = v.pipe(
  MatchFields,
  v.forward(
    v.check(
      (match) =>
        match.call === undefined ||
        Object.entries(match).every(([field, value]) => value === undefined || CALL_FIELDS.includes(field)),
      'names a function, so only "body" and "origin" can go with it',
    ),
    ['call'],
  ),
);

/** For where `message` would be ignored without a word. */
export const RequestMatchSchema = v.pipe(
  MatchSchema,
  v.forward(
    v.check(({ message }) => !message, 'has no meaning here; "waitForMessage" waits for a message'),
    ['message'],
  ),
);

export type Match = v.InferOutput<typeof MatchSchema>;
export type MatchInput = v.InferInput<typeof MatchSchema>;

/** Each parameter that the match asks for. A name with a list comes once for each value. */
export function queryPairs({ query = {} }: Match): [name: string, value: string][] {
  return Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
}
