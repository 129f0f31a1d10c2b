// Amends Meteor 3.4.1's ddp-server 3.2.0. tests/patches/oversized.test.ts holds it.
// Meteor has no setting for the size of DDP's input, and parses it before any method or hook of the app runs. So the
// limits are put on the sockets of its undocumented stream server.
import { Meteor } from 'meteor/meteor';
import type { Endpoints } from '../api/definition';
import { MAX_ARGUMENT_BYTES } from '../api/gate';
import { ERROR_STATUS, Refusal } from '../core/errors';
import { excessOf, MAX_VALUES_IN_ARGUMENT, outlineOf } from '../core/json-shape';

/** Well above an argument's limit, so that a call which is merely too large can be named in its refusal. */
export const MAX_FRAME_BYTES = 4 * MAX_ARGUMENT_BYTES;
/** For `login`, which Meteor answers without the gate, and for whatever else carries no argument of ours. */
const MAX_PLAIN_BYTES = 4096;
const ENVELOPE_BYTES = 256;
/** WebSocket leaves the codes from 4000 to applications. */
const CLOSE_CODES_FROM = 4000;

function excessOfMessage(text: string, endpoints: Endpoints): Refusal | undefined {
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_ARGUMENT_BYTES + ENVELOPE_BYTES)
    return new Refusal('too-large', 'The message is larger than 1 MB');
  const excess = excessOf(text, 'The message', MAX_VALUES_IN_ARGUMENT);
  if (excess || bytes <= MAX_PLAIN_BYTES) return excess;
  const { msg, method, name } = outlineOf(text);
  const isOurs = (msg === 'method' || msg === 'sub') && endpoints.has(String(msg === 'sub' ? name : method));
  return isOurs ? undefined : new Refusal('too-large', 'A message of this kind may have at most 4 KB');
}

function close(socket: Meteor.StreamSocket, { code, message }: Refusal): void {
  socket.close(CLOSE_CODES_FROM + ERROR_STATUS[code], message);
}

function refuse(socket: Meteor.StreamSocket, text: string, refusal: Refusal): void {
  const { msg, id } = outlineOf(text);
  if (typeof id !== 'string' || (msg !== 'method' && msg !== 'sub')) return close(socket, refusal);
  const error = { error: refusal.code, reason: refusal.message, details: {}, errorType: 'Meteor.Error' };
  if (msg === 'method') socket.send(JSON.stringify({ msg: 'updated', methods: [id] }));
  socket.send(JSON.stringify({ msg: msg === 'method' ? 'result' : 'nosub', id, error }));
}

function guardMessages(socket: Meteor.StreamSocket, endpoints: Endpoints): void {
  const listeners = socket.listeners('data');
  socket.removeAllListeners('data').on('data', (text: unknown) => {
    // A binary frame, or whatever else a SockJS client has put in its list of messages.
    if (typeof text !== 'string') return close(socket, new Refusal('invalid', 'A message must be text'));
    const excess = excessOfMessage(text, endpoints);
    if (excess) return refuse(socket, text, excess);
    for (const listener of listeners) listener.call(socket, text);
  });
}

/** SockJS's own WebSocket wraps messages in a JSON list, which it parses before the socket tells of them. */
function guardWrapping(socket: Meteor.StreamSocket): void {
  const receiver = socket._session?.recv;
  const unwrap = receiver?.didMessage?.bind(receiver);
  if (!receiver || !unwrap) return;
  receiver.didMessage = (frame) => {
    const excess = excessOf(String(frame), 'The frame', MAX_VALUES_IN_ARGUMENT);
    if (excess) close(socket, excess);
    else unwrap(frame);
  };
}

export function limitDdp(endpoints: Endpoints): void {
  const streams = Meteor.server.stream_server;
  // Null with DISABLE_WEBSOCKETS. Compression is turned off, since a frame would be inflated whole, whatever its size.
  const options = streams.server.options.faye_server_options;
  if (options) Object.assign(options, { maxLength: MAX_FRAME_BYTES, extensions: [] });
  streams.register((socket) => {
    guardMessages(socket, endpoints);
    guardWrapping(socket);
  });
}
