/** Runs in a page of the extension. It adds rules and arms the tab with a view's own message, and resolves when they are live. */
export function sendRules(tabId, site, rules) {
  const greeting = { tabId: tabId ?? chrome.devtools.inspectedWindow.tabId, role: 'popup', resumed: false };
  const payload = { site, put: rules.map((rule) => ({ rule })), armed: true };
  const port = chrome.runtime.connect({ name: JSON.stringify(greeting) });
  return new Promise((resolve, reject) => {
    port.onMessage.addListener(
      ({ serial, error }) => serial && (error ? reject(new Error(error)) : resolve()),
    );
    port.postMessage({ serial: 1, name: 'editRules', payload });
  }).finally(() => port.disconnect());
}
