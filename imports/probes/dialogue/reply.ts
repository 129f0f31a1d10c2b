import type { Dialogue } from './dialogue';

/** A reply of SMTP or FTP: three digits, and one or more lines of text. */
export interface Reply {
  status: number;
  lines: string[];
}

/** "250-" opens a reply of several lines and "250 " ends it. In FTP, those between need no number. */
export async function readReply(dialogue: Dialogue): Promise<Reply> {
  let line = await dialogue.readLine();
  const status = /^[1-5]\d\d(?=[ -]|$)/.exec(line)?.[0];
  if (!status) throw dialogue.foreign(line);
  const lines = [line];
  while (line !== status && !line.startsWith(`${status} `)) {
    line = await dialogue.readLine();
    lines.push(line);
  }
  return { status: Number(status), lines: lines.map((each) => each.replace(/^\d{3}([ -]|$)/, '')) };
}

export function replyText({ status, lines }: Reply): string {
  return [status, ...lines].join(' ');
}
