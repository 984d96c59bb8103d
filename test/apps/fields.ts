import { createElement as h, mount, useState } from './with-react.ts';

const FIRST = {
  text: 'old',
  email: 'old@a.test',
  number: '1',
  date: '2020-01-01',
  time: '',
  'datetime-local': '',
  month: '',
  week: '',
  color: '#000000',
  range: '1',
  area: 'old',
  select: 'a',
  many: ['a'],
  checkbox: true,
  radio: false,
  editor: 'old',
};

/** Controlled fields. The top window has what React's state is, as `states[place]`. */
function Fields({ place }) {
  const [state, setState] = useState(FIRST);
  top.states = { ...top.states, [place]: state };
  const set = (id, value) => setState((before) => ({ ...before, [id]: value }));
  const bound = (id, property = 'value') => ({
    id,
    [property]: state[id],
    onChange: ({ target }) => set(id, target[property]),
  });
  const options = ['a', 'b', 'c', 'off'].map((value) =>
    h('option', { key: value, disabled: value === 'off' }, value),
  );
  const setMany = ({ target }) =>
    set(
      'many',
      [...target.selectedOptions].map(({ value }) => value),
    );
  return h(
    'form',
    null,
    ...Object.keys(FIRST)
      .slice(0, 10)
      .map((type) => h('input', { type, ...bound(type) })),
    ...['checkbox', 'radio'].map((type) => h('input', { type, ...bound(type, 'checked') })),
    h('textarea', bound('area')),
    h('select', bound('select'), options),
    h('select', { ...bound('many'), multiple: true, onChange: setMany }, options),
    h(
      'div',
      {
        id: 'editor',
        contentEditable: true,
        suppressContentEditableWarning: true,
        // biome-ignore lint/performance/useDomNodeTextContent: only this has the line breaks
        onInput: ({ target }) => set('editor', target.innerText),
      },
      'old',
    ),
    h('input', { id: 'disabled', disabled: true }),
    h('input', { id: 'readonly', readOnly: true }),
    h('input', { id: 'short', maxLength: 2 }),
  );
}

const add = (tag, properties) =>
  document.body.appendChild(Object.assign(document.createElement(tag), properties));

mount(h(Fields, { place: window === top ? 'top' : 'frame' }), document.querySelector('main'));
if (window === top) {
  mount(h(Fields, { place: 'shadow' }), add('div', { id: 'host' }).attachShadow({ mode: 'open' }));
  add('iframe', { src: '/next' });
}
