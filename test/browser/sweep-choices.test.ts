import { expect } from 'vitest';
import { test } from '../support/fixtures.ts';
import { QUIET, serveScript, sweepPage, verdictsOf } from '../support/sweep.ts';

test('static files and transports are listed and left out, and can be chosen', async ({ cli, server }) => {
  server.file('/view.html', '<p>View</p>');
  serveScript(
    server,
    `${QUIET} for (const url of ['/view.html', '/socket.io/?EIO=4&transport=polling', '/api/ping']) await fetch(url).catch(() => {})`,
  );
  const listed = await sweepPage(cli, server, '--list', '--exclude', 'ping');
  expect([listed.code, server.calls('/').length, JSON.parse(listed.stdout).endpoints]).toMatchObject([
    ...[0, 1],
    [
      { path: '/api/todos', swept: true, skippedFaults: [] },
      { path: '/view.html', swept: false, leftOut: 'static file' },
      { path: '/socket.io/', swept: false, leftOut: 'transport' },
      { path: '/api/ping', swept: false },
    ],
  ]);
  expect(listed.stderr).toContain('GET /view.html (static file)');
  const chosen = await sweepPage(cli, server, '--include', '*.html', '--faults', 'offline,null-fields');
  expect([chosen.code, verdictsOf(chosen.stdout)]).toEqual([0, ['GET /view.html offline unchanged']]);
});

test('"--ignore" takes a part of the page out of the verdict, and "--fail-on" a verdict out of the exit code', async ({
  cli,
  server,
}) => {
  serveScript(server, QUIET);
  const outcomeOf = async (...flags) => {
    const { code, stdout } = await sweepPage(cli, server, '--faults', 'offline', ...flags);
    return [code, ...verdictsOf(stdout)].join(' ');
  };
  expect(await outcomeOf('--fail-on', 'crash,blank')).toBe('0 GET /api/todos offline silent');
  expect(await outcomeOf('--ignore', '#out', '--fail-on', 'unchanged')).toBe(
    '1 GET /api/todos offline unchanged',
  );
});

test('a login page is said to be one, and a storage state gets past it', async ({ cli, server }) => {
  server.route('/', (response, { headers }) =>
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(
      `<link rel="icon" href="data:,"><h1>Shop</h1><p id="out"></p><script type="module">
      const [database] = await indexedDB.databases();
      if (${headers.cookie === 'id=ann'} && localStorage.token === 'abc' && database?.name === 'auth') { ${QUIET} }
      else out.innerHTML = '<input type="password">'</script>`,
    ),
  );
  expect((await sweepPage(cli, server)).stderr).toContain('All that was found is a login page');
  cli.write('state.json', {
    cookies: [
      {
        name: 'id',
        value: 'ann',
        domain: '127.0.0.1',
        path: '/',
        expires: -1,
        httpOnly: true,
        secure: false,
        sameSite: 'Lax',
      },
    ],
    origins: [
      {
        origin: server.origin,
        localStorage: [{ name: 'token', value: 'redacted-token-1x' }],
        indexedDB: [{ name: 'auth', version: 1, stores: [] }],
      },
    ],
  });
  cli.env.FAULTLINE_TOKEN_1 = 'abc';
  const { stdout } = await sweepPage(cli, server, '--faults', 'offline', '--storage-state', 'state.json');
  expect([JSON.parse(stdout).notices, verdictsOf(stdout)]).toEqual([[], ['GET /api/todos offline blank']]);
  // One load for the first sweep and three for the second: setting the storage up asks the server for nothing.
  expect(server.calls('/')).toHaveLength(4);
});
