/** Neighbours that words often have. About three in four of a random id's are not among them. */
const USUAL_PAIR = new RegExp(
  `^(?:${[
    '[aeiouy][bcdfghklmnprstvw]|[bcdfghklmnprstvw][aeiouy]|a[iuy]|e[aeiouy]|i[aeo]|o[aeiouy]|u[aeio]|y[aeo]',
    '[bcdfglmnprst]s|[bcfgprst]l|[bcdfgpt]r|[cgpstw]h|[cfhlnprsx]t|[lnr]d|[cnrs]k|[nr][cg]|[mrs][bmp]|[grw]n|s[cw]|tc',
    'cc|dd|ff|gg|ll|nn|pp|tt|qu|j[aeou]|[aeio]x|xp|iz|ze',
  ].join('|')})$`,
);
const LEAST_ODD_PAIRS = 3;
const ODD_SHARE = 0.4;

/** Whether these all look like random ids. Two tell more than one, since chance makes some ids look like words. */
export function looksRandom(...texts: string[]): boolean {
  if (!texts.every((text) => /^[\w+/=-]{5,}$/.test(text))) return false;
  if (texts.every((text) => /^[\da-f]{12,}$/i.test(text)) && texts.some((text) => /[a-f]/i.test(text)))
    return true;
  const counts = texts.map(countPairs);
  const sum = (name: 'odd' | 'all'): number => counts.reduce((total, count) => total + count[name], 0);
  return (
    sum('odd') >= Math.max(LEAST_ODD_PAIRS * texts.length, sum('all') * ODD_SHARE) &&
    counts.every(({ odd }) => odd > 0)
  );
}

/** Two digits in a row say nothing either way. */
function countPairs(text: string): { odd: number; all: number } {
  const pairs = Array.from(text.matchAll(/(?=([a-z][a-z\d]|\d[a-z]))/gi), ([, pair = '']) =>
    pair.toLowerCase(),
  );
  return { odd: pairs.filter((pair) => !USUAL_PAIR.test(pair)).length, all: pairs.length };
}
