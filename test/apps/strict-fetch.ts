import { createElement, StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

function Status() {
  const [status, setStatus] = useState();
  useEffect(() => {
    let isCurrent = true;
    fetch('/api/todos').then((response) => isCurrent && setStatus(response.status));
    return () => {
      isCurrent = false;
    };
  }, []);
  return status && createElement('output', null, status);
}

createRoot(document.querySelector('main')).render(createElement(StrictMode, null, createElement(Status)));
