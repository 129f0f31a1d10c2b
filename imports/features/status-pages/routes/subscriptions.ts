// Mail scanners open links, so a GET only shows a button. The token is the permission, even for a private page.
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { Refusal } from '../../../core/errors';
import { foldedEmailAddress } from '../../../core/values';
import { urlOf } from '../directory';
import { confirm, isAdmitted, subscribe } from '../subscribers';
import { sendDialog } from './reply';
import { limitRate, readFormField, type Exchange, type Visit } from './visit';

const requests = new RateLimiterMemory({ points: 20, duration: 3600 });
/** Only wrong tokens count, since a mail provider sends the one-click requests of all its users from a few addresses. */
const wrongTokens = new RateLimiterMemory({ points: 60, duration: 60 });

export async function requestSubscription(visit: Visit, userId?: string): Promise<void> {
  const { services, listing, base, response } = visit;
  const { takesSubscribers, staleForMs } = await services.statusPages.view(listing);
  if (!takesSubscribers) throw new Refusal('not-found', 'This page sends no mail');
  if (staleForMs !== undefined) throw new Refusal('unavailable', 'Subscribing is not possible just now');
  const address = foldedEmailAddress.safeParse(await readFormField(visit, 'email')).data;
  if (!address) throw new Refusal('invalid', 'That is not an email address');
  await limitRate(requests, visit);
  await subscribe(services.store, listing.page, address, userId);
  sendDialog(response, {
    title: 'Check your mail',
    text: 'Unless this address is subscribed already, a link is on its way to it. Open it within two days to confirm.',
    link: { url: base || '/', label: 'Back to the status page' },
  });
}

/** `path` is TOKEN/confirm or TOKEN/unsubscribe. A page's own domain knows only the tokens of `pageId`. */
export async function followMailLink(
  exchange: Exchange,
  [token = '', action]: string[],
  pageId?: string,
): Promise<void> {
  const { request, response, services } = exchange;
  const { store, links, statusPages } = services;
  const subscriber = await store.subscribers.findOne({ token, ...(pageId && { pageId }) });
  const page = subscriber && statusPages.byId.get(subscriber.pageId)?.page;
  const isPost = request.method === 'POST';
  if (!page) await limitRate(wrongTokens, exchange);

  if (action === 'unsubscribe') {
    if (page && !isPost)
      return sendDialog(response, { title: 'Stop these mails?', form: { button: 'Unsubscribe' } });
    if (page) await store.subscribers.deleteOne({ token });
    return sendDialog(response, { title: 'You are unsubscribed', text: 'You get no more of these mails.' });
  }
  if (action !== 'confirm' || !page || !isAdmitted(page, subscriber))
    throw new Refusal('not-found', 'This link is no longer valid');
  if (!isPost && !subscriber.confirmedAt)
    return sendDialog(response, { title: 'Confirm your subscription', form: { button: 'Confirm' } });
  if (isPost) await confirm(store, subscriber);
  sendDialog(response, {
    title: 'You are subscribed',
    text: 'Every mail has a link to unsubscribe.',
    link: { url: urlOf(links, page), label: 'Go to the status page' },
  });
}
