import { createApp, h, KeepAlive, onMounted, onUnmounted, ref } from 'vue';
import { startScenarios } from '../../src/sdk/index.ts';
import { useScenarioComponent } from '../../src/sdk/vue.ts';

const Counter = {
  props: ['id'],
  setup(props) {
    const count = ref(0);
    const output = ref();
    const add = (amount) => {
      count.value += amount;
    };
    const methods = { add, read: () => Number(output.value.value) };
    const { emit } = useScenarioComponent('Counter', methods, { selector: () => ({ id: props.id }) });
    onMounted(() => emit('mounted'));
    onUnmounted(() => emit('gone'));
    return () => h('output', { ref: output }, count.value);
  },
};

const App = {
  setup() {
    const [ids, tab] = [ref(['a', 'b']), ref('one')];
    const show = (nextIds, nextTab) => {
      [ids.value, tab.value] = [nextIds, nextTab];
    };
    useScenarioComponent('App', { show });
    return () => [
      ...ids.value.map((id, index) => h(Counter, { id, key: index })),
      h(KeepAlive, null, [h(Counter, { id: tab.value, key: tab.value })]),
    ];
  },
};

const SCENARIOS = '/scenarios.js';
startScenarios({ scenarios: () => import(SCENARIOS) }).then(() => createApp(App).mount('main'));
