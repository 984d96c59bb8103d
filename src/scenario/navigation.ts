/** Whether a `navigate` command is more than a plain GET. An empty body counts, since it makes the request a POST. */
export function hasCustomRequest({
  method,
  headers,
  body,
}: {
  method?: unknown;
  headers?: unknown;
  body?: unknown;
}): boolean {
  return method !== undefined || headers !== undefined || body !== undefined;
}
