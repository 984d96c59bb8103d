import { expect } from 'vitest';
import { parse } from 'yaml';
import { examplesIn } from './docs.ts';
import { json } from './travel.ts';

const DOC = 'docs/recipes.md';
const FRUIT = ['apple', 'apricot', 'avocado'];

/** The app that the recipes speak of. A flawed one has the bug that each recipe is there to catch. */
const app = (isFlawed) => `<!doctype html><link rel="icon" href="data:,">
  <main></main><input type="search"><p id="results"></p><button id="ask">Ask</button><p id="answer"></p>
  <script type="module">
    const isFlawed = ${isFlawed};
    const [main, input] = document.querySelectorAll('main, input');
    const get = (url) => fetch(url).then((response) => response.ok ? response.json() : Promise.reject());
    window.load = () => {
      main.textContent = isFlawed ? '' : 'Loading';
      get('/api/todos')
        .then((todos) => { main.innerHTML = todos.map((todo) => '<li>' + todo.title.trim()).join('') || 'No todos' })
        .catch(() => { if (!isFlawed) main.innerHTML = '<p role=alert>Could not load</p><button onclick=load()>Try again</button>' });
    };
    load();
    input.oninput = async ({ target: { value } }) => {
      const names = await get('/api/search?q=' + value);
      if (isFlawed || value === input.value) results.textContent = names.join(', ');
    };
    ask.onclick = async () => {
      try {
        for await (const text of (await fetch('/api/chat')).body.pipeThrough(new TextDecoderStream())) answer.append(text);
      } catch {
        if (!isFlawed) answer.append('The answer is incomplete');
      }
    };
  </script>`;

export function serveRecipeApp(server, { isFlawed = false } = {}) {
  server.file('/', app(isFlawed));
  server.route('/api/todos', (response) => json(response, [{ title: 'Milk' }]));
  server.route('/api/search', (response, { url }) =>
    json(
      response,
      FRUIT.filter((name) => name.startsWith(url.split('=')[1])),
    ),
  );
  server.route('/api/chat', (response) =>
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).end('data: word\n\n'.repeat(9)),
  );
}

function runShell(cli, server, script) {
  return cli.exec('bash', '-e', '-c', script.replaceAll('http://localhost:3000', server.origin));
}

/** Writes the recipes' files into a project that has the package, and gives their names. */
export function writeRecipes(cli) {
  return examplesIn(DOC, 'jsonc').map((text) => cli.write(text.match(/^\/\/ (.*)/)[1], text));
}

/** Runs the commands of each recipe as they are written. */
export async function expectRecipesPass(cli, server) {
  serveRecipeApp(server);
  writeRecipes(cli);
  const scripts = examplesIn(DOC, 'sh');
  expect(scripts).toHaveLength(5);
  for (const script of scripts) {
    const { code, stdout, stderr } = await runShell(cli, server, script);
    expect([code, stdout + stderr], script).toEqual([0, expect.not.stringContaining('Warning')]);
  }
  expect(cli.read('bug.spec.js')).toContain('Could not load');
}

/** Runs the workflow's own steps, which have names. The others fetch the project and keep the report. */
export async function expectWorkflowPasses(cli, server) {
  const { steps } = parse(examplesIn(DOC, 'yaml')[0]).jobs.sweep;
  cli.write('package.json', { ...JSON.parse(cli.read('package.json')), scripts: { start: 'echo Running' } });
  cli.env.GITHUB_STEP_SUMMARY = cli.path('summary.md');
  const scripts = steps.filter(({ name }) => name).map(({ run }) => run);
  const { code, stdout, stderr } = await runShell(cli, server, scripts.join('\n'));
  expect(code, stdout + stderr).toBe(0);
  expect(cli.read(`${steps.at(-1).with.path}/index.html`)).toContain('/api/todos');
  expect(cli.read('summary.md')).toContain('0 flaws: 6 changed');
}
