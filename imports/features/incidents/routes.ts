// The page behind the signed link in an alert. Chat apps and mail scanners open links, so only its form's POST changes anything.
import type { Request, Response, Router } from 'express';
import { toRefusal } from '../../api/gate';
import type { Services } from '../../api/services';
import { formatTime } from '../../core/alerting/wording';
import { ERROR_STATUS, Refusal } from '../../core/errors';
import { escapeHtml } from '../../core/text';
import type { IncidentDocument } from '../../db/documents';
import { acknowledgeIncident } from './acknowledge';

const HEADERS = {
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
};

function describe({ open, reason = '', startedAt, acknowledged }: IncidentDocument): string {
  if (!open) return '<p>This incident is over.</p>';
  const facts = `<p>${escapeHtml(reason)}</p><p>Since ${formatTime(startedAt)}</p>`;
  return acknowledged
    ? `${facts}<p><strong>Acknowledged by ${escapeHtml(acknowledged.by)}.</strong> Escalation and reminders have stopped.</p>`
    : `${facts}<form method="post"><button>Acknowledge</button></form><p>This stops escalation and reminders.</p>`;
}

export function serveAcknowledgeLinks(router: Router, services: Services, template: string): void {
  const { store, links } = services;

  async function page(request: Request): Promise<{ title: string; content: string }> {
    const { incidentId = '', channelId = '', signature = '' } = request.params as Record<string, string>;
    const find = (): Promise<IncidentDocument | null> => store.incidents.findOne({ _id: incidentId });
    let incident = links.isSigned(incidentId, channelId, signature) ? await find() : null;
    if (incident?.open && request.method === 'POST') {
      const channel = await store.channels.findOne({ _id: channelId });
      const by = `the link sent to ${channel?.config.name ?? 'a deleted channel'}`;
      await acknowledgeIncident(store, incidentId, by);
      incident = await find();
    }
    if (!incident) throw new Refusal('not-found', 'This link is not valid');
    const onward = `<p><a href="${escapeHtml(links.to('incidents', incidentId))}">Open the incident</a></p>`;
    return { title: incident.title, content: describe(incident) + onward };
  }

  async function respond(request: Request, response: Response): Promise<void> {
    const { title, content } = await page(request).catch((error: unknown) => {
      const { code, message } = toRefusal(error, 'acknowledge', services);
      response.status(ERROR_STATUS[code]);
      return { title: message, content: '' };
    });
    const fill = (_: string, name: string): string => (name === 'title' ? escapeHtml(title) : content);
    response.set(HEADERS).send(template.replace(/\{\{(title|content)\}\}/g, fill));
  }

  router.route('/acknowledge/:incidentId/:channelId/:signature').get(respond).post(respond);
}
