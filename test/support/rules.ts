import { parseRule } from '../../src/rules/rule.ts';

export const request = (url, more = {}) => ({
  url: new URL(url, 'https://app.example').href,
  method: 'GET',
  type: 'fetch',
  headers: [],
  ...more,
});

export const rule = (match, action = { type: 'block' }, more = {}) => parseRule({ match, action, ...more });
