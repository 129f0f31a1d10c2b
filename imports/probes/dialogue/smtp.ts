// The opening of an SMTP session, which the `smtp` and `tls` types share.
import { isIPv6 } from 'node:net';
import { quote } from '../../core/text';
import { Failure } from '../failure';
import type { ProbeContext } from '../probe';
import type { Dialogue } from './dialogue';
import { readReply, replyText, type Reply } from './reply';

const UNKNOWN_COMMAND = [500, 502];

/** Carries the server's own status into the check. */
function refusal(code: string, lead: string, reply: Reply, expected: number): Failure {
  const failure = new Failure(code, `${lead} ${quote(replyText(reply), 160)}, expected ${expected}`);
  failure.verdict.status = reply.status;
  failure.verdict.expected = String(expected);
  return failure;
}

/** RFC 5321 has a client without a name of its own give its address. Strict servers refuse a bare word. */
function addressLiteral({ socket: { localAddress = '127.0.0.1' } }: Dialogue): string {
  return isIPv6(localAddress) ? `[IPv6:${localAddress.replace(/%.*/, '')}]` : `[${localAddress}]`;
}

export async function readGreeting(dialogue: Dialogue): Promise<Reply> {
  dialogue.expect('SMTP greeting');
  const reply = await readReply(dialogue);
  if (reply.status !== 220) throw refusal('smtp-greeting', 'The SMTP server greeted with', reply, 220);
  return reply;
}

/** Says EHLO, or HELO to a server that does not know it, and gives the keywords of the extensions offered. */
export async function sayHello(dialogue: Dialogue, name = addressLiteral(dialogue)): Promise<string[]> {
  dialogue.command(`EHLO ${name}`, 'EHLO');
  const reply = await readReply(dialogue);
  if (reply.status === 250) return reply.lines.slice(1).map((line) => line.replace(/ .*/s, '').toUpperCase());
  if (UNKNOWN_COMMAND.includes(reply.status)) {
    dialogue.command(`HELO ${name}`, 'HELO');
    if ((await readReply(dialogue)).status === 250) return [];
  }
  throw refusal('smtp-ehlo', 'The SMTP server answered EHLO with', reply, 250);
}

export async function requestTls(dialogue: Dialogue, extensions: string[]): Promise<void> {
  if (!extensions.includes('STARTTLS')) {
    const offered = extensions.length > 0 ? `, only ${quote(extensions.join(', '))}` : '';
    throw new Failure('starttls-refused', `The SMTP server does not offer STARTTLS${offered}`);
  }
  dialogue.command('STARTTLS');
  const reply = await readReply(dialogue);
  if (reply.status !== 220)
    throw refusal('starttls-refused', 'The SMTP server answered STARTTLS with', reply, 220);
}

const MAX_QUIT_MS = 250;

/** Mail servers log, and some ban, clients that hang up without QUIT. Its reply changes no verdict. */
export async function quit({ socket }: Dialogue, { deadline }: ProbeContext): Promise<void> {
  await new Promise((settle) => {
    const timer = setTimeout(settle, Math.min(MAX_QUIT_MS, deadline.remaining / 2));
    deadline.defer(() => clearTimeout(timer));
    socket.once('readable', settle).once('close', settle).write('QUIT\r\n');
  });
}
