import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { SWEEP_PAGES } from '../apps/sweep-pages.ts';
import { OPEN, scenarioOf } from '../support/apps.ts';
import { test } from '../support/fixtures.ts';
import { TESTS_ALL } from '../support/sample.ts';
import { evidenceFileOf, serializeEvidence, sweepInProcess } from '../support/sweep.ts';

/** The colour just left of the picture's first mark, with each channel rounded to 0 or 1. */
function colourAtMark(page, { jpeg, marks: [[x, y, , height]] }) {
  return page.evaluate(
    async (source, x, y) => {
      const context = new OffscreenCanvas(1, 1).getContext('2d');
      context.drawImage(await createImageBitmap(await (await fetch(source)).blob()), -x, -y);
      return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)].map((value) => Math.round(value / 255));
    },
    ...[`data:image/jpeg;base64,${jpeg}`, x - 10, y + height / 2],
  );
}

// SWEEP_RUNS=10 is the check that verdicts are steady. It takes too long for every change.
const repeats = Number(process.env.SWEEP_RUNS ?? 1) - 1;

test.for(Object.keys(SWEEP_PAGES).filter((name) => TESTS_ALL || !SWEEP_PAGES[name].isForJudge))(
  '%s',
  { repeats },
  async (name, { server, runningBrowser }) => {
    const { html, fault = 'status-500', actions = [], is } = SWEEP_PAGES[name];
    server.route('/', (response) =>
      response
        .writeHead(200, { 'Content-Type': 'text/html' })
        .end(typeof html === 'string' ? html : html(server.calls('/').length)),
    );
    server.file('/api/comments', '{"id":1}');
    server.file('/api/drafts', '[]');
    const scenario = scenarioOf('page', [OPEN, ...actions]);
    const [{ result, evidence }, ...more] = await sweepInProcess(
      await runningBrowser(),
      scenario,
      server.origin,
      { faults: [fault] },
    );
    if (process.env.SAVE_SNAPSHOTS && evidence)
      writeFileSync(evidenceFileOf(name), serializeEvidence(evidence));
    expect([result.verdict, result.evidence, more]).toEqual([is[0], expect.stringContaining(is[1]), []]);
    expect(Object.values(result.pictures).map(({ jpeg }) => jpeg.slice(0, 4))).toEqual(['/9j/', '/9j/']);
  },
);

const BELOW_THE_WINDOW = `add('<p style="padding: 20px; background: #00f">Échec</p>')`;

test.for([
  ['a toast that leaves', SWEEP_PAGES['a toast that leaves'].html],
  ['a toast that an animation takes away', SWEEP_PAGES['a toast that an animation takes away'].html],
  [
    'a message below the window',
    SWEEP_PAGES['an alert'].html.replace(/document.body.replaceChildren.*?'\)/, BELOW_THE_WINDOW),
  ],
])(
  'on a long page, %s is in the picture, where its mark says',
  async ([, html], { server, runningBrowser, page }) => {
    server.file('/', html.replace('<main>', '<main style="height: 1500px">'));
    const [{ result }] = await sweepInProcess(
      await runningBrowser(),
      scenarioOf('page', [OPEN]),
      server.origin,
      { faults: ['offline'] },
    );
    expect([result.message, await colourAtMark(page, result.pictures.faulted)]).toEqual([
      ['Échec'],
      [0, 0, 1],
    ]);
  },
);
