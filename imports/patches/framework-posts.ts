// Amends Node's HTTP server for Meteor 3.4.1's ddp-server 3.2.0 (SockJS) and dynamic-import 0.7.4.
// tests/system/sockjs.test.ts and tests/patches/oversized.test.ts hold it.
// SockJS's polling transports and Meteor's dynamic imports buffer and parse a body of any size, ahead of every handler
// that the app can add. So the `request` event is held back until the body has arrived and is within limits.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { parse as parseForm } from 'node:querystring';
import { ERROR_STATUS, type Refusal } from '../core/errors';
import { excessOf, MAX_VALUES_IN_ARGUMENT } from '../core/json-shape';
import { bodyTooLarge } from '../http/body';
import { MAX_FRAME_BYTES } from './ddp-limits';

/** Node's URL parser reads a backslash as a slash, and Express ignores case. */
const FRAMEWORK_PATH = /^[^?]*[/\\](sockjs|__meteor__)[/\\]/i;

function excessOfBody(request: IncomingMessage, text: string): Refusal | undefined {
  // The JSONP transport sends its JSON as the field `d` of a form.
  const isForm = request.headers['content-type']?.startsWith('application/x-www-form-urlencoded');
  const texts = isForm ? [text, String(parseForm(text).d)] : [text];
  return texts.map((each) => excessOf(each, 'The body', MAX_VALUES_IN_ARGUMENT)).find(Boolean);
}

/** Takes the body as Node's parser pushes it, which leaves the stream unread for the handler that `release` calls. */
function holdBack(request: IncomingMessage, response: ServerResponse, release: () => void): void {
  const push = request.push.bind(request);
  const chunks: Buffer[] = [];
  let size = 0;
  function refuse({ code, message, details }: Refusal): void {
    request.push = push;
    request.resume();
    response.writeHead(ERROR_STATUS[code], { 'content-type': 'application/json', connection: 'keep-alive' });
    response.end(JSON.stringify({ error: code, reason: message, details }));
  }
  function finish(): void {
    const body = Buffer.concat(chunks.splice(0));
    const excess = excessOfBody(request, body.toString());
    if (excess) refuse(excess);
    else push(body);
    push(null);
    if (!excess) release();
  }
  request.push = (chunk: Buffer | null) => {
    if (chunk === null) finish();
    else if ((size += chunk.length) > MAX_FRAME_BYTES) refuse(bodyTooLarge(MAX_FRAME_BYTES));
    else chunks.push(chunk);
    return true;
  };
  if (Number(request.headers['content-length']) > MAX_FRAME_BYTES) refuse(bodyTooLarge(MAX_FRAME_BYTES));
}

export function limitFrameworkPosts(server: Server): void {
  const emit = server.emit.bind(server) as (event: string, ...parameters: unknown[]) => boolean;
  server.emit = (event: string, ...parameters: unknown[]): boolean => {
    const [request, response] = parameters as [IncomingMessage, ServerResponse];
    if (event !== 'request' || request.method !== 'POST' || !FRAMEWORK_PATH.test(request.url ?? ''))
      return emit(event, ...parameters);
    holdBack(request, response, () => emit(event, request, response));
    return true;
  };
}
