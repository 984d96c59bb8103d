import { expect } from 'vitest';

export const percentile = (values, share) =>
  values.toSorted((one, other) => one - other)[Math.floor((values.length - 1) * share)];

/** Runs the sides in turn, the other way round each time, and gives each one's median. The first round only warms up. */
export async function alternate(sides, rounds) {
  const samples = sides.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    const order = round % 2 ? [...sides.keys()] : [...sides.keys()].reverse();
    for (const index of order) samples[index].push(await sides[index]());
  }
  return samples.map((values) => percentile(values.slice(1), 0.5));
}

export function report(work, ours, theirs, target, unit = 'ms') {
  const ratio = ours / theirs;
  process.stdout.write(
    `\nBENCH ${work}: ${Number(ours.toPrecision(3))} against ${Number(theirs.toPrecision(3))} ${unit}, ${ratio.toFixed(2)} × (target ${target}: ${ratio <= target ? 'met' : 'MISSED'})\n`,
  );
}

/** Milliseconds a request, over fetches made one after another. They must all get this status. */
export async function timeFetches(page, url, status, count = 200) {
  const { ms, statuses } = await page.evaluate(
    async ([url, count]) => {
      const statuses = new Set();
      const started = performance.now();
      for (let index = 0; index < count; index++) {
        const response = await fetch(`${url}?n=${index}`);
        await response.text();
        statuses.add(response.status);
      }
      return { ms: (performance.now() - started) / count, statuses: [...statuses] };
    },
    [url, count],
  );
  expect(statuses).toEqual([status]);
  return ms;
}

/** Makes many requests, several at a time. */
export const flood = (page, url, count) =>
  page.evaluate(
    async ([url, count]) => {
      let next = 0;
      const work = async () => {
        while (next < count) await (await fetch(`${url}?n=${next++}`)).text();
      };
      await Promise.all(Array.from({ length: 6 }, work));
    },
    [url, count],
  );
