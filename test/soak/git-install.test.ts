import { pathToFileURL } from 'node:url';
import { copyCheckout } from '../support/checkout.ts';
import { test } from '../support/fixtures.ts';
import { expectInstalls } from '../support/package.ts';

test('installed from a git URL, the recipes work and the types check', ({ cli, server }) =>
  expectInstalls(`git+${pathToFileURL(copyCheckout(cli.path('source')))}`, cli, server));
