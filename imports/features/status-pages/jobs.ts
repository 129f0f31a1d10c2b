import { SECOND } from '../../core/duration';
import { Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import { Mailer } from './mailer';
import type { Services } from '../../api/services';

/** Ten mails a second at most. */
const BETWEEN_MAILS_MS = 100;

/** Reads the pages, keeps following their edits, and mails their subscribers. A stop at any point loses nothing. */
export async function startStatusPages(services: Services): Promise<void> {
  const { store, log, users, environment, mail, statusPages: pages } = services;
  const mailer = new Mailer({
    store,
    log,
    pages,
    sending: { network: environment.network, mail },
    isUser: async (_id) =>
      (await users.countDocuments({ _id, role: { $exists: true }, disabled: { $ne: true } })) > 0,
  });
  const isMailing = (): boolean => Boolean(mail.url) && services.holdings.isOnDuty('subscribers');
  await pages.follow();
  const loops = [
    new Loop('Following status pages', SECOND, log, () => pages.follow()),
    new Loop('Queueing mail to subscribers', SECOND / 2, log, async () =>
      isMailing() ? mailer.queueNews() : undefined,
    ),
    new Loop('Mailing subscribers', SECOND / 2, log, async () =>
      isMailing() && (await mailer.sendNext()) ? BETWEEN_MAILS_MS : undefined,
    ),
  ];
  for (const loop of loops) loop.restingIn(lullOf(store)).wake();
}
