import type { Services } from '../../api/services';
import type { Work } from '../../jobs/jobs';
import { Mailer } from './mailer';

/** Ten mails a second at most. */
const BETWEEN_MAILS_MS = 100;

/** Follows the edits of pages, and mails their subscribers. A stop at any point loses nothing. */
export function statusPageJobs({ store, log, environment, mail, statusPages: pages }: Services): Work {
  const mailer = new Mailer({ store, log, pages, sending: { network: environment.network, mail } });
  const mailing: Work = {
    queueNews: () => mailer.queueNews(),
    mailSubscribers: async () => ((await mailer.sendNext()) ? BETWEEN_MAILS_MS : undefined),
  };
  return { followPages: () => pages.follow(), ...(mail.url && mailing) };
}
