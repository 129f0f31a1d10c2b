// The one sender for every channel that speaks HTTP. A channel only renders a request and reads a reply.
import type { z } from 'zod';
import { SECOND } from '../core/duration';
import type { Message } from '../core/message';
import { readText } from '../probes/network/body';
import { exchange, headerText, type HttpRequest, type ReplyHeaders } from '../probes/network/exchange';
import { basicAuthorization, loginOf } from '../probes/network/urls';
import type { ProbeContext } from '../probes/probe';
import type { ChannelType, Outcome } from './channel';

export interface Reply {
  status: number;
  headers: ReplyHeaders;
  text: string;
}

interface HttpChannel<Schema extends z.ZodObject> extends Omit<ChannelType<Schema>, 'send'> {
  /** No I/O. */
  render(config: z.output<Schema>, message: Message, now: Date): HttpRequest;
  /** No I/O. */
  read(reply: Reply, now: Date): Outcome;
}

export function jsonRequest(
  url: string | URL,
  body: unknown,
  headers: Record<string, string> = {},
): HttpRequest {
  return {
    url: new URL(url),
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  };
}

export function answerOf({ status, text }: Reply): string {
  return `${status} ${text}`.trim();
}

/** `Retry-After` is either seconds or a date. */
export function retryAfterMs({ headers }: Reply, now: Date): number | undefined {
  const value = headerText(headers, 'retry-after')?.trim() ?? '';
  const wait = /^\d+(\.\d+)?$/.test(value) ? Number(value) * SECOND : Date.parse(value) - now.getTime();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** What most services mean: 2xx is sent; 408, 429 and 5xx pass; nothing else will get better. */
export function readByStatus(reply: Reply, now: Date): Outcome {
  const { status } = reply;
  const answer = answerOf(reply);
  if (status >= 200 && status < 300) return { result: 'sent', answer };
  if (status === 408 || status === 429 || status >= 500)
    return { result: 'retry', answer, afterMs: retryAfterMs(reply, now) };
  return { result: 'permanent', answer };
}

const BODY_WAIT_MS = 2000;

/** Redirects are not followed: they would carry the alert and its secrets to another place. */
async function send(request: HttpRequest, context: ProbeContext): Promise<Reply> {
  const login = loginOf(request.url);
  const headers = {
    'user-agent': 'Perseid',
    ...(login && { authorization: basicAuthorization(login) }),
    ...request.headers,
  };
  const reply = await exchange({ ...request, headers }, {}, context);
  // The status has spoken. A body that stalls or breaks must not turn a delivery into a repeat.
  const timer = setTimeout(
    () => reply.body.destroy(),
    Math.min(BODY_WAIT_MS, context.deadline.remaining / 2),
  );
  const text = await readText(reply, request.url, context).catch(() => '');
  clearTimeout(timer);
  return { status: reply.status, headers: reply.headers, text };
}

export function httpChannel<Schema extends z.ZodObject>(channel: HttpChannel<Schema>): ChannelType<Schema> {
  return {
    ...channel,
    async send(config, message, context) {
      return channel.read(await send(channel.render(config, message, new Date()), context), new Date());
    },
  };
}
