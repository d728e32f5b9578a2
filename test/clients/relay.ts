// The recipe of docs/clients.md, for Relay.
import { createClient } from 'graphql-ws';
import Relay from 'relay-runtime';

export function createRelay(url, session) {
  const authorization = () => ({ authorization: `Bearer ${session.tokens.accessToken}` });
  const socket = createClient({ url: url.replace(/^http/, 'ws'), connectionParams: authorization, retryAttempts: 0 });

  const send = async ({ text: query }, variables) => {
    const headers = { ...authorization(), 'content-type': 'application/json' };
    return (await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query, variables }) })).json();
  };
  const subscribe = ({ text: query }, variables) =>
    Relay.Observable.create((sink) => socket.subscribe({ query, variables }, sink));
  return new Relay.Environment({ network: Relay.Network.create(send, subscribe) });
}
