// undici's clients, on connections that Perseid has opened. A client is used again, and a connection never.
import type { Socket } from 'node:net';
import { Client } from 'undici';
import { MAX_HEADER_BYTES } from './message';
import { hungUp } from './reply-body';
import type { StandIn } from '../../patches/undici-socket';

const PEER = new URL('http://peer');
const MAX_SPARE = 256;

interface Slot {
  client: Client;
  /** Until the client has asked for it. */
  stream?: StandIn | Socket;
}

/** undici keeps each client alive until the next full collection, so a new one for each check would bring those on. */
const spare: Slot[] = [];

function newSlot(): Slot {
  const client = new Client(PEER, {
    // undici connects again if a server hangs up before the request is out, and does so without end
    // if it is handed one of its own errors.
    connect: (_, done) =>
      queueMicrotask(() => {
        const { stream } = slot;
        slot.stream = undefined;
        if (!stream || stream.destroyed) done(hungUp(), null);
        else done(null, stream as Socket);
      }),
    pipelining: 0,
    maxHeaderSize: MAX_HEADER_BYTES,
    headersTimeout: 0,
    bodyTimeout: 0,
  });
  const slot: Slot = { client };
  client.on('disconnect', () => {
    if (client.stats.size === 0 && spare.length < MAX_SPARE) spare.push(slot);
  });
  return slot;
}

/** A client for one request on `stream`. It opens no connection of its own, and needs no closing. */
export function clientOn(stream: StandIn | Socket): Client {
  const slot = spare.pop() ?? newSlot();
  slot.stream = stream;
  return slot.client;
}
