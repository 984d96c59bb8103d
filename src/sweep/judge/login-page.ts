import type { CleanRun } from '../observe/observations.ts';
import type { PageSnapshot } from '../observe/probe/wire.ts';
import { isText } from './nodes.ts';

/** A page with more than this has a login form somewhere on it, and is not one. */
const MOST = { texts: 40, fields: 5 };
/** For a page that has only a button, or asks for an address first. */
const LOGIN_ROUTE = /\/(log[-_]?in|sign[-_]?in|sso|auth|authorize)\b/i;

/** Whether the run never got past a form that asks who the user is. */
export function sawOnlyLogin({ points }: CleanRun): boolean {
  const pages = points.map(({ snapshot }) => snapshot).filter(({ nodes }) => nodes.length > 0);
  return pages.length > 0 && pages.every(isLoginPage);
}

function isLoginPage({ nodes, route }: PageSnapshot): boolean {
  return (
    (nodes.some(({ isLogin }) => isLogin) || LOGIN_ROUTE.test(route)) &&
    nodes.filter(isText).length <= MOST.texts &&
    nodes.filter(({ kind }) => kind === 'field').length <= MOST.fields
  );
}
