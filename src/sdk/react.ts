'use client';

import { useLayoutEffect, useState } from 'react';
import { createHook, type UseScenarioComponent } from './create-hook.ts';

export { emitSignal, scenarioComponent, scenarioMethod } from './decorators.ts';
export { ScenarioProvider, type ScenarioProviderProps } from './scenario-provider.ts';

/** Registers the component while it is mounted. Scenarios always call its latest methods. */
export const useScenarioComponent: UseScenarioComponent = /* @__PURE__ */ createHook({
  useState,
  useLayoutEffect,
});
