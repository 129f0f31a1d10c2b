// The routes of one page, which are the same under /status/SLUG and on its own domain.
import { Refusal } from '../../../core/errors';
import type { PublicPage } from '../../../core/status-pages/model';
import { queryOf } from '../../../http/request';
import { badgeSubjects } from '../directory';
import { bytesOf } from '../logo';
import { pageReading, renderBadge } from '../render/badges';
import { renderFeed } from '../render/feed';
import { renderPages } from '../render/html/page';
import { renderSummary } from '../render/summary';
import { sendBadge } from './badges';
import { admitVisitor, lockDialog, redeemTicket, unlock } from './lock';
import { renderOnce, send, sendDialog, sendRendered, TYPES } from './reply';
import { requestSubscription } from './subscriptions';
import type { Visit } from './visit';

type Route = (visit: Visit, userId?: string) => Promise<void>;

export function notFound(): Refusal {
  return new Refusal('not-found', 'There is no such page');
}

function document(type: string, render: (model: PublicPage, base: string) => string[]): Route {
  return async ({ request, response, services, listing, base }) => {
    const model = await services.statusPages.view(listing);
    const bodies = renderOnce(model, `${type} ${base}`, () => render(model, base));
    // The number of parts changes with the content, so one that is too high gets the last.
    const body = bodies[Number(queryOf(request).get('page') ?? 1) - 1] ?? bodies.at(-1);
    if (body) sendRendered(request, response, model, type, body);
  };
}

const html = document(TYPES.html, (model, base) => renderPages(model, { base }));
const summary = document(TYPES.json, (model) => [renderSummary(model)]);
const feed = document(TYPES.atom, (model) => [renderFeed(model)]);

async function logo({ response, listing }: Visit): Promise<void> {
  const { logo: image, access } = listing.page.config;
  if (!image) throw notFound();
  send(response, TYPES.png, bytesOf(image), access !== 'public');
}

async function pageBadge({ request, response, services, listing }: Visit): Promise<void> {
  const model = await services.statusPages.view(listing);
  send(response, TYPES.svg, renderBadge('Status', pageReading(model), queryOf(request)), model.isPrivate);
}

const DOORS = new Map<string, Route>([
  ['POST unlock', unlock],
  ['GET enter', redeemTicket],
]);

const GUARDED = new Map<string, Route>([
  ['GET ', html],
  ['GET summary.json', summary],
  ['GET api/v2/summary.json', summary],
  ['GET feed.atom', feed],
  ['GET history.atom', feed],
  ['GET logo', logo],
  ['GET badge.svg', pageBadge],
  ['POST subscribe', requestSubscription],
]);

/** Only the JSON and the feed get a challenge. On the page, it would make a browser show its own password box. */
function turnAway(visit: Visit, route: Route | undefined): void {
  const scheme =
    visit.listing.page.config.access === 'password' ? 'Basic realm="Status page", charset="UTF-8"' : 'Bearer';
  if (route === summary || route === feed) visit.response.set('www-authenticate', scheme);
  sendDialog(visit.response.status(401), lockDialog(visit));
}

/** Every route but those for signing in (`DOORS`) passes `admitVisitor` first. */
export async function servePage(visit: Visit, path: string[]): Promise<void> {
  const { request, listing } = visit;
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  const key = `${method} ${path.join('/')}`;
  const door = DOORS.get(key);
  if (door) return door(visit);

  const route = GUARDED.get(key);
  const visitor = await admitVisitor(visit).catch((error: unknown) => {
    if (!(error instanceof Refusal && (error.code === 'unauthorized' || error.code === 'forbidden')))
      throw error;
  });
  if (!visitor) return turnAway(visit, route);
  if (route) return route(visit, visitor.userId);
  if (!key.startsWith('GET api/badge/')) throw notFound();
  return sendBadge(visit, path.slice(2), badgeSubjects([listing]), listing.page.config.access !== 'public');
}
