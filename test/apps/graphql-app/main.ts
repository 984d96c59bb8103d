// urql, which sends queries by GET and mutations by POST, behind a Workbox service worker. It has no SDK.
import { Client, fetchExchange, gql } from '@urql/core';

const client = new Client({ url: '/graphql', exchanges: [fetchExchange], preferGetMethod: true });
const main = document.querySelector('main');
const [user, likes, button] = ['h1', 'p', 'button'].map((tag) =>
  main.appendChild(document.createElement(tag)),
);

const show =
  (element) =>
  ({ data, error }) =>
    Object.assign(element, { textContent: error?.message ?? Object.values(data)[0] });

client.query(gql`query User { name }`, {}).then(show(user));
client.query(gql`query Likes { likes }`, {}).then(show(likes));
Object.assign(button, {
  textContent: 'Like',
  onclick: () => client.mutation(gql`mutation Like { like }`, {}).then(show(likes)),
});

navigator.serviceWorker.register('/sw.js');
