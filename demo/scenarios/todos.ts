import {
  component,
  expect,
  expectElement,
  hold,
  include,
  keep,
  navigate,
  preset,
  ref,
  release,
  restore,
  sabotage,
  scenario,
  step,
  waitForHeld,
  waitForResponse,
} from 'faultline/scenario';

const list = component('TodoList');
const newTodo = component('NewTodo');
const plan = component('DayPlan');
const lastTodo = component('TodoItem', { id: 3 });

const signIn = scenario(
  'sign-in',
  { variables: { fixture: 'starter' } },
  step('open', 'The app has found no session', {
    act: navigate('/'),
    assert: component('App').signals('task', { state: 'done' }),
  }),
  step('sign-in', 'The list starts to load', {
    arrange: component('Fixtures').call('load', ref('fixture')),
    act: component('Account').call('signIn'),
  }),
);

const loaded = list.signals('task', { state: 'done' });
const todos = preset({ group: 'todos' });

export const loading = todos(
  'list',
  'A slow list',
  step('loading', 'A skeleton stands in', {
    arrange: hold('GET /api/todos'),
    act: include(signIn, { fixture: 'busy' }),
    assert: waitForHeld('GET /api/todos'),
  }),
  step('loaded', 'A busy day, with a long title', { act: release('GET /api/todos'), assert: loaded }),
);

export const listError = todos(
  'list-error',
  'The list fails, then recovers',
  step('error', 'The connection is down', {
    arrange: sabotage('GET /api/todos'),
    act: include(signIn),
    assert: list.signals('task', { state: 'error' }),
  }),
  step('recovered', 'Trying again works', {
    arrange: restore('GET /api/todos'),
    act: list.call('reload'),
    assert: loaded,
  }),
);

export const firstTodo = todos(
  'first-todo',
  'A new user adds a todo',
  step('empty', 'There is nothing yet', { act: include(signIn, { fixture: 'empty' }), assert: loaded }),
  step('adding', 'The button shows a spinner', {
    arrange: hold('POST /api/todos'),
    act: [newTodo.call('type', 'Buy milk'), newTodo.start('submit')],
    assert: [waitForHeld('POST /api/todos'), newTodo.signals('task', { state: 'pending' })],
  }),
  step('added', 'The todo is on the list', {
    act: release('POST /api/todos'),
    assert: [
      keep('saved', waitForResponse('POST /api/todos')),
      expect(ref('saved.status')).toBe(201),
      expectElement('.todos').toContain(ref('saved.json.title')),
    ],
  }),
);

export const saveError = todos(
  'save-error',
  'Ticking a todo is not saved',
  step('start', 'Three todos', { act: include(signIn), assert: loaded }),
  step('saving', 'The row shows a spinner', {
    arrange: hold('PUT /api/todos/:id'),
    act: lastTodo.start('toggle'),
    assert: [waitForHeld('PUT /api/todos/:id'), lastTodo.signals('task', { state: 'pending' })],
  }),
  step('error', 'The row says so, and stays unticked', {
    act: release('PUT /api/todos/:id', { type: 'respond', status: 503 }),
    assert: lastTodo.signals('task', { state: 'error' }),
  }),
);

export const planCut = todos(
  'plan-cut',
  'A streamed answer stops half-way',
  step('start', 'The list has loaded', { act: include(signIn), assert: loaded }),
  step('cut', 'What came stays, marked as unfinished', {
    arrange: sabotage('POST /api/plan', { type: 'fail' }, { message: {}, when: { skip: 12, times: 1 } }),
    act: plan.start('ask'),
    assert: plan.signals('task', { state: 'error' }),
  }),
);
