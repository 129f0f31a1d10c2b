import assert from 'node:assert/strict';
import { Agent, setGlobalDispatcher } from 'undici';
import { until } from './wait';

// The proxy of Meteor's tool closes a connection after five idle seconds, whatever Perseid's replies announce, and a
// busy test process may not notice before it sends on it. So every `fetch` of the tests lets go of one long before.
const IDLE_MS = 250;
const newAgent = () => new Agent({ keepAliveTimeout: IDLE_MS, keepAliveMaxTimeout: IDLE_MS });
setGlobalDispatcher(newAgent());

/** Talks to a Perseid over REST, as the holder of `token`, or as a stranger. */
export function restClient(root, token?) {
  async function request(path, init = {}) {
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...init.headers };
    // That proxy also stops reading a long body once the reply is in, so its connection cannot carry another request.
    const dispatcher = init.body?.length > 16_384 ? newAgent() : undefined;
    const response = await fetch(root.replace(/\/$/, '') + path, { ...init, headers, dispatcher });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json') && text;
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }
  const attempt = (name, argument?) =>
    request(`/methods/${name}`, { method: 'POST', body: JSON.stringify(argument) });
  function succeeded({ status, body, text }) {
    assert.equal(status, 200, text);
    return body;
  }
  const call = async (name, argument?) => succeeded(await attempt(name, argument));
  const read = async (name, query = {}) =>
    succeeded(await request(`/publications/${name}?${new URLSearchParams(query)}`))[name];
  const status = async (monitorId) => (await read('status.one', { monitorId }))[0];

  return {
    token,
    request,
    /** Calls a method, and gives the whole reply whatever its status. */
    attempt,
    call,
    read,
    status,
    untilState: (monitorId, state) =>
      until(async () => {
        const row = await status(monitorId);
        assert.equal(row.state, state, `${row.name} is ${row.state}: ${row.reason}`);
        return row;
      }),
  };
}

export async function signIn(root, { username, password }) {
  const { status, body, text } = await restClient(root).request('/users/login', {
    method: 'POST',
    body: JSON.stringify({ username, password }),
  });
  assert.equal(status, 200, text);
  return restClient(root, body.token);
}
