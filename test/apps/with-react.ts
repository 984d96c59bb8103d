import { createElement, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';

export { Component, createElement, useLayoutEffect, useState } from 'react';

export const mount = (app, container) => createRoot(container).render(createElement(StrictMode, null, app));
