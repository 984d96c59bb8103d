import browser from 'webextension-polyfill';

// Chrome loads the panel's page when it is first shown, so nothing attaches before that.
void browser.devtools.panels.create('Faultline', '/icons/32.png', '/devtools/panel.html');
