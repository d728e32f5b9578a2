import { createHash } from 'node:crypto';
import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.ts';
import { CREATE, ME } from './operations.ts';

const server = useServer();

test.each([
  ['POST', false],
  ['GET', true],
])('Apollo’s PersistedQueryLink sends the text once, and then the hash alone by %s', async (method, byGet) => {
  const user = await server.newUser();
  const requests = [];
  const recording = (url, init) => {
    requests.push(`${init.method} ${/[?&]query=|"query":/.test(`${url}${init.body}`) ? 'text' : 'hash'}`);
    return fetch(url, init);
  };
  // Salted with white space, so that each case's hash is new to the server.
  const print = (document, standard) => standard(document) + (byGet ? ' ' : '');
  const sha256 = (query) =>
    createHash('sha256')
      .update(query + (byGet ? ' ' : ''))
      .digest('hex');
  const client = new ApolloClient({
    link: new PersistedQueryLink({ sha256, useGETForHashedQueries: byGet }).concat(
      new HttpLink({ uri: `${server.url}/graphql`, headers: user.headers, fetch: recording, print }),
    ),
    cache: new InMemoryCache(),
  });

  for (const _ of [1, 2])
    expect((await client.query({ query: ME, fetchPolicy: 'no-cache' })).data.me.id).toBe(user.user.id);
  expect(requests).toEqual([`${method} hash`, 'POST text', `${method} hash`]);
  await client.mutate({ mutation: CREATE, variables: { title: 'Once' } });
  expect(await user.allTodos()).toMatchObject([{ title: 'Once' }]);
});
