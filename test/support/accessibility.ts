import axe from 'axe-core';
import { expect } from 'vitest';

export async function expectAccessible(frame) {
  if (!(await frame.evaluate('Boolean(globalThis.axe)'))) await frame.evaluate(`(() => { ${axe.source} })()`);
  const violations = await frame.evaluate(async () =>
    (await globalThis.axe.run({ iframes: false, resultTypes: ['violations'] })).violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
  );
  expect(violations).toEqual([]);
}
