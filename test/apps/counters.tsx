// Built once for React and once for Preact: `framework` and `sdk` are aliases.
import { Component, createElement as h, mount, useLayoutEffect, useState } from 'framework';
import { emitSignal, scenarioComponent, scenarioMethod, useScenarioComponent } from 'sdk';
import { startScenarios } from '../../src/sdk/index.ts';

function Counter({ id }) {
  const [count, setCount] = useState(0);
  const { emit } = useScenarioComponent(
    'Counter',
    { add: (step) => setCount(count + step), read: () => count },
    { selector: { id } },
  );
  useLayoutEffect(() => {
    emit('mounted');
    return () => queueMicrotask(() => emit('gone'));
  }, []);
  return h('p', { id }, count);
}

@scenarioComponent('Clock', { selector: (clock) => ({ zone: clock.props.zone }) })
class Clock extends Component {
  state = { hour: 0 };

  componentDidMount() {
    emitSignal(this, 'mounted');
  }

  @scenarioMethod()
  advance() {
    this.setState({ hour: this.state.hour + 1 });
  }

  @scenarioMethod('hour')
  readHour() {
    return this.state.hour;
  }

  unlisted() {}

  render() {
    return h('time', null, this.state.hour);
  }
}

function App() {
  const [{ ids, generation, zone }, setState] = useState({ ids: ['a', 'b'], generation: 0, zone: 'utc' });
  useScenarioComponent('App', { show: (ids, zone) => setState({ ids, zone, generation: generation + 1 }) });
  return [...ids.map((id) => h(Counter, { id, key: id + generation })), h(Clock, { zone, key: 'clock' })];
}

const SCENARIOS = '/scenarios.js';
startScenarios({ scenarios: () => import(SCENARIOS) }).then(() =>
  mount(h(App), document.querySelector('main')),
);
