import { MEGABYTE } from '../../base/limits.ts';
import { changedHeaderNames } from '../../rules/headers.ts';
import { CODE_TYPES, type ResourceType, type ResponseHead } from '../../rules/http.ts';
import { declaredLength, isStream } from '../body-policy.ts';

// Chrome has read these by the time that a response pauses, and reads them again only from a whole new response.
const ALWAYS_READ = /^(content-type|x-content-type-options|set-cookie|timing-allow-origin)$/;
const READ_FOR_PAGES_AND_WORKERS =
  /^(content-(disposition|language|security-policy.*)|x-frame-options|cross-origin-.*|(permissions|feature|document|referrer|integrity)-policy.*|origin-agent-cluster|link|refresh|(accept|critical)-ch|reporting-endpoints|supports-loading-mode)$/;

const POLICY = /^content-security-policy/i;

/**
 * How a changed head has to be handed to Chrome to count. A whole response cannot stream, and a page that is one no
 * longer counts as local, so a policy is lifted instead where that is all that changes.
 */
export type Handover = 'head' | 'headWithOldType' | 'whole' | 'liftedPolicy';

/** With no `type`, it is one of script's calls. */
export function handoverFor(
  type: ResourceType | undefined,
  before: ResponseHead,
  after: ResponseHead,
): Handover {
  const names = changedHeaderNames(before.headers, after.headers).filter(
    (name) =>
      ALWAYS_READ.test(name) || (type && CODE_TYPES.includes(type) && READ_FOR_PAGES_AND_WORKERS.test(name)),
  );
  if (names.length === 0) return 'head';
  const streams = isStream(before) || (declaredLength(before) ?? Infinity) > MEGABYTE;
  // `fetch` reads the changed headers either way, and cookies can be stored one by one.
  if (streams && (type === 'fetch' || names.every((name) => name === 'set-cookie'))) return 'head';
  // An XHR seldom reads as it goes, unless the type says that there is no end.
  if (streams && (type === 'xhr' ? isStream(before) : !type || type === 'eventsource'))
    return names.includes('content-type') ? 'headWithOldType' : 'head';
  const losesPolicy =
    names.every((name) => POLICY.test(name)) && !after.headers.some(({ name }) => POLICY.test(name));
  return type === 'document' && losesPolicy ? 'liftedPolicy' : 'whole';
}
