import { scenarioOf } from './apps.ts';

const click = (selectors, more = {}) => ({ type: 'click', selectors, offsetX: 5, offsetY: 5, ...more });
const change = (selector, value, more = {}) => ({ type: 'change', selectors: [selector], value, ...more });
const waitFor = (selectors, more) => ({ type: 'waitForElement', selectors, ...more });

/** Steps on `test/apps/controls.html` that Chrome and Playwright would each read in their own way. */
export const controlsFlow = (origin) =>
  scenarioOf('controls', [
    click([['aria/Colours', 'aria/[role="generic"]']]),
    click([
      ['aria/Colours', 'aria/[role="generic"]'],
      ['#swatch'],
      ['xpath///*[@id="swatch"]'],
      ['pierce/#swatch'],
    ]),
    click(['aria/SHOUT IT']),
    click(['aria/SHOUT IT[role="button"]']),
    click(['aria/[role=\'button\'][name="Round"]'], { offsetX: undefined, offsetY: undefined }),
    click(['text/Say "hi" (1/2)']),
    click(['aria/Logo[role="image"]']),
    click(['aria/Logo']),
    click(['aria/Chart[role="SvgRoot"]']),
    click(['#renamed', 'aria/Gone', 'text/Save']),
    click(['aria/More[role="DisclosureTriangle"]']),
    click(['#backdrop']),
    click([['#host', 'aria/Deep']]),
    click(['#host >>> #deep']),
    click(['aria/Search']),
    change('aria/Search', 'milk'),
    change('aria/Password[role="textbox"]', 'guess'),
    change('aria/Write here', 'Dear'),
    click(['aria/Country']),
    change('aria/Country', 'th'),
    change('aria/Tags[role="listbox"]', ['a', 'c']),
    change('aria/Day[role="Date"]', '2030-12-31'),
    change('aria/Volume', '70'),
    click(['aria/Agree[role="checkbox"]']),
    change('#news', 'false'),
    change('aria/Large', 'large'),
    change('aria/Inside', 'framed', { frame: [0] }),
    { type: 'waitForExpression', expression: 'document.querySelector("input").value', frame: [0] },
    waitFor(['.gone', '.row'], { count: 2, operator: '==' }),
    waitFor(['.gone'], { count: 0, operator: '==' }),
    waitFor(['.row'], { count: 3, visible: false }),
    waitFor(['aria/Search'], { properties: { value: 'milk' }, attributes: { id: 'search' } }),
    { type: 'expect', element: ['.gone', '#shout'], toBe: 'Shout it' },
    click(['aria/Open']),
    click(['aria/Allow'], { target: `${origin}/popup` }),
    { type: 'close', target: `${origin}/popup` },
    {
      type: 'expect',
      expression: 'seen',
      toEqual: {
        clicks:
          'swatch swatch shout shout round quoted logo logo chart save more backdrop deep deep opener'.split(
            ' ',
          ),
        ...{
          search: 'milk',
          secret: 'guess',
          editor: 'Dear',
          country: 'th',
          tags: ['a', 'c'],
          day: '2030-12-31',
        },
        ...{ volume: '70', agree: true, news: false, large: 'large', inside: 'framed', allowed: true },
      },
    },
    change('aria/Query', 'tea'),
    { type: 'keyDown', key: 'Enter', assertedEvents: [{ type: 'navigation' }] },
    { type: 'keyUp', key: 'Enter' },
    { type: 'expect', expression: 'location.search', toBe: '?q=tea' },
  ]);
