import http from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { HTTP_TOKEN } from '../../core/values';
import type { Deadline } from '../deadline';
import { codeOf } from '../failure';
import { clientOn } from './clients';
import { MAX_HEADER_BYTES, WrongVersion, type HttpReply, type WireRequest } from './message';
import { Recording } from './recording';
import { hungUp, ReplyBody } from './reply-body';
import type { StandIn } from '../../patches/undici-socket';

function sendStrictly({ method, path, headers, body }: WireRequest, stream: StandIn): Promise<HttpReply> {
  return new Promise((succeed, fail) => {
    const received = new ReplyBody();
    clientOn(stream).dispatch(
      { method, path, headers, body, reset: true },
      {
        onRequestStart() {},
        onResponseStart(_, status, replyHeaders) {
          if (status >= 200) succeed({ status, headers: replyHeaders, body: received });
        },
        onResponseData: (_, chunk) => received.push(chunk),
        onResponseEnd: () => received.end(),
        onResponseError(_, error) {
          fail(error);
          received.end(error);
        },
      },
    );
  });
}

/** The lenient parser is safe here: a connection that is used once cannot be poisoned. */
function readLeniently({ method }: WireRequest, stream: Duplex): Promise<HttpReply> {
  return new Promise((succeed, fail) => {
    const request = http.request({
      createConnection: () => stream,
      method,
      insecureHTTPParser: true,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    request.on('response', (reply) =>
      succeed({
        status: reply.statusCode ?? 0,
        headers: { ...reply.headersDistinct },
        body: ReplyBody.of(reply),
      }),
    );
    request.on('error', fail).on('close', () => fail(hungUp()));
    request.end();
  });
}

/** Mends what browsers forgive and even the lenient parser does not: a repeated length, and lines that are no header. */
function tidyHead(received: Buffer): Buffer {
  const text = received.toString('latin1');
  const blankLine = text.search(/\n\r?\n/);
  const end = (blankLine < 0 ? text.lastIndexOf('\n') : blankLine) + 1;
  const [statusLine = '', ...lines] = text.slice(0, end).split(/(?<=\n)/);
  const lengths = new Set<string>();
  const kept = lines
    .map((line) => line.replace(/^([^\s:]+)[ \t]+:/, '$1:'))
    .filter((line) => {
      const [, length] = /^content-length:\s*(\d+)\s*$/i.exec(line) ?? [];
      if (length !== undefined) return !lengths.has(length) && lengths.add(length);
      return /^[ \t]/.test(line) || HTTP_TOKEN.test(line.slice(0, Math.max(0, line.indexOf(':'))));
    });
  return Buffer.from(statusLine + kept.join('') + text.slice(end), 'latin1');
}

export function isMalformed(error: unknown): boolean {
  return (error as Error).name === 'HTTPParserError' || /^HPE_|^UND_ERR_RES_CONTENT/.test(codeOf(error));
}

/** undici refuses a "100 Continue" that nobody asked for, though the standard allows one. */
function isUnaskedContinue(error: unknown): boolean {
  return (error as Error).message === 'bad response';
}

/** An HTTP/2 server greets a client with a SETTINGS frame: three bytes of length, then the type 4. */
function isHttp2Greeting(bytes: Buffer): boolean {
  return bytes[0] === 0 && bytes[1] === 0 && bytes[3] === 4;
}

export async function sendHttp1(
  request: WireRequest,
  socket: Socket,
  deadline: Deadline,
): Promise<HttpReply> {
  const recording = new Recording(socket);
  deadline.defer(() => recording.close());
  try {
    return await sendStrictly(request, recording.standIn);
  } catch (error) {
    if (isHttp2Greeting(recording.received)) throw new WrongVersion('2');
    if (!isMalformed(error) && !isUnaskedContinue(error)) throw error;
    const reply = await readLeniently(request, recording.replay(tidyHead(recording.received)));
    return { ...reply, malformed: isMalformed(error) };
  } finally {
    recording.stop();
  }
}
