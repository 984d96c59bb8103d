import { createElement } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { Document } from './App.ts';

const SCENARIOS = '/scenarios.js';
window.fromServer = document.querySelector('output');
hydrateRoot(
  document,
  createElement(Document, { first: location.pathname, scenarios: () => import(SCENARIOS) }),
);
