import { diffHeaders } from '../../rules/headers.ts';
import { API_TYPES, type HttpRequest, type ResponseHead } from '../../rules/http.ts';
import { declaredLength, isStream } from '../body-policy.ts';

/** What Chrome has read from a response by the time that it pauses, and reads again only from a whole new one. */
const ACTED_ON =
  /^(content-(type|disposition|security-policy.*|dpr)|x-(frame-options|content-type-options)|cross-origin-.*|(permissions|feature|document|referrer|integrity)-policy.*|origin-agent-cluster|set-cookie|link|refresh|timing-allow-origin|(accept|critical)-ch|reporting-endpoints|supports-loading-mode|no-vary-search)$/;

/** How a response with a changed head has to be handed to Chrome for the change to count. */
export type Handover = 'stream' | 'whole' | 'streamWithoutPolicy';

export function handoverFor({ type }: HttpRequest, before: ResponseHead, after: ResponseHead): Handover {
  const changes = Object.entries(diffHeaders(before.headers, after.headers))
    .map(([name, value]) => ({ name: name.toLowerCase(), isRemoved: value === null }))
    .filter(({ name }) => ACTED_ON.test(name));
  if (changes.length === 0) return 'stream';
  const mayStream = isStream(before) || declaredLength(before) === undefined;
  // Script reads the changed headers either way.
  if (API_TYPES.includes(type) && mayStream) return 'stream';
  // Cookies can be stored one by one, though with less regard for whether the request sends credentials.
  if (mayStream && changes.every(({ name }) => name === 'set-cookie')) return 'stream';
  const onlyLosesPolicy = changes.every(
    ({ name, isRemoved }) => isRemoved && name.startsWith('content-security-policy'),
  );
  return type === 'document' && mayStream && onlyLosesPolicy ? 'streamWithoutPolicy' : 'whole';
}
