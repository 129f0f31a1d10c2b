// Mails finished reports. A mail counts as sent only once the mail server has taken it.
import type { SendMailOptions } from 'nodemailer';
import type { Outcome } from '../../channels/channel';
import { attemptSending, parseChannel } from '../../channels/channels';
import { sendMail } from '../../channels/email';
import { originOf } from '../../channels/email/render';
import type { EmailConfig } from '../../channels/email/schema';
import { HOUR, SECOND } from '../../core/duration';
import { formatPeriod } from '../../core/reports/calendar';
import { headlinesOf } from '../../core/reports/wording';
import type { Store } from '../../db/store';
import type { ReportDocument, ReportMail } from '../../db/documents/reports';
import type { ReportDeps } from './deps';

const FIRST_RETRY_MS = 5 * SECOND;
const MAX_BACK_OFF_MS = HOUR;
/** About a day of trying. They are counted, so that Perseid's own downtime uses none up. */
export const MAX_MAIL_ATTEMPTS = 34;
/** Base64 adds a third, and many mail servers stop at 20 or 25 MB. */
const MAX_ATTACHED_BYTES = 14_000_000;

interface Enclosures {
  attachments: { filename: string; content: Buffer }[];
  leftOut: string[];
}

/** The channel's settings as they are now, or those that make use of MAIL_URL. Nothing if it is no email channel. */
export async function mailConfigOf(
  store: Store,
  { recipients, channel }: Pick<ReportMail, 'recipients' | 'channel'>,
): Promise<EmailConfig | undefined> {
  if (!channel) return parseChannel({ type: 'email', name: 'Reports', to: recipients }) as EmailConfig;
  const stored = await store.channels.findOne({ _id: channel, 'config.type': 'email' });
  const config = stored?.config as EmailConfig | undefined;
  return config && recipients.length > 0 ? { ...config, to: recipients } : config;
}

async function enclosuresOf({ files }: ReportDeps, report: ReportDocument): Promise<Enclosures> {
  const enclosures: Enclosures = { attachments: [], leftOut: [] };
  let room = MAX_ATTACHED_BYTES;
  for (const file of report.files ?? []) {
    const content = await files.read(file);
    if (content && content.length <= room) {
      enclosures.attachments.push({ filename: file.name, content });
      room -= content.length;
    } else {
      enclosures.leftOut.push(
        `${file.name} is not attached: it ${content ? 'is too large' : 'was deleted'}.`,
      );
    }
  }
  return enclosures;
}

/** It has no link, since its readers may be customers, who cannot sign in. */
function contentOf(report: ReportDocument, { attachments, leftOut }: Enclosures): SendMailOptions {
  const { title, from, to, timeZone, totals } = report;
  const period = formatPeriod({ from: from.getTime(), to: to.getTime() }, timeZone);
  const figures = (totals ? headlinesOf(totals) : []).map(
    ({ label, value, note }) => `${label}: ${value} (${note})`,
  );
  const paragraphs = [
    [title, `${period} (${timeZone})`],
    figures,
    ['The report is attached as a PDF, and its figures as CSV.', ...leftOut],
  ];
  const text = paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
  return { subject: `${title}: ${period}`, text, attachments };
}

async function send(deps: ReportDeps, report: ReportDocument, mail: ReportMail): Promise<Outcome> {
  const config = await mailConfigOf(deps.store, mail);
  if (!config) return { result: 'permanent', answer: 'The email channel no longer exists' };
  const content = contentOf(report, await enclosuresOf(deps, report));
  const domain = new URL(deps.links.to()).hostname;
  return attemptSending(config, deps.sending, (context) =>
    sendMail(config, context, (username) => ({
      ...originOf(config, mail.messageId, domain, username),
      ...content,
    })),
  );
}

function afterAttempt(mail: ReportMail, { result, answer }: Outcome, now: Date): ReportMail {
  const { dueAt, ...rest } = mail;
  if (result === 'sent') return { ...rest, answer, state: 'sent', sentAt: now };
  if (result === 'permanent' || mail.attempts >= MAX_MAIL_ATTEMPTS)
    return { ...rest, answer, state: 'failed' };
  const wait = Math.min(FIRST_RETRY_MS * 2 ** (mail.attempts - 1), MAX_BACK_OFF_MS);
  return { ...rest, answer, dueAt: new Date(now.getTime() + wait) };
}

/** Makes one attempt, and says whether one was due. The claim outlasts it, and runs out if the process dies. */
export async function mailNext(deps: ReportDeps): Promise<boolean> {
  const { store, sending, log, now } = deps;
  const report = await store.reports.findOneAndUpdate(
    { 'mail.dueAt': { $lte: now() } },
    { $set: { 'mail.dueAt': new Date(now().getTime() + 2 * sending.timeout) }, $inc: { 'mail.attempts': 1 } },
    { sort: { 'mail.dueAt': 1 }, returnDocument: 'after' },
  );
  if (!report?.mail) return false;
  const { _id, mail } = report;
  const outcome = await send(deps, report, mail);
  if (outcome.result !== 'sent') log.warn({ report: _id, cause: outcome.answer }, 'A report was not mailed');
  await store.reports.updateOne(
    { _id, 'mail.messageId': mail.messageId, 'mail.attempts': mail.attempts },
    { $set: { mail: afterAttempt(mail, outcome, now()) } },
  );
  return true;
}
