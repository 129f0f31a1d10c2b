import type { PublicPage } from '../../../core/status-pages/model';
import { escapeHtml } from '../../../core/text';
import type { Announcement } from './announcements';
import { announcementHtml } from './feed';

interface MailContent {
  subject: string;
  text: string;
  html: string;
}

function link(url: string, text: string): string {
  return `<a href="${escapeHtml(url)}">${text}</a>`;
}

function layout({ title }: PublicPage, heading: string, content: string): string {
  return [
    '<!doctype html><html lang="en"><body style="font:16px/1.5 system-ui,sans-serif;max-width:600px">',
    `<p style="color:#596273">${escapeHtml(title)}</p><h1 style="font-size:20px">${escapeHtml(heading)}</h1>`,
    `${content}</body></html>`,
  ].join('');
}

export function confirmationMail(page: PublicPage, confirmUrl: string): MailContent {
  const asked = `Somebody asked for updates from ${page.title} to be sent to this address.`;
  const ignore = 'If that was not you, ignore this mail, and you get no updates.';
  const heading = 'Confirm your subscription';
  return {
    subject: `[${page.title}] ${heading}`,
    text: `${asked}\n\nConfirm: ${confirmUrl}\n\n${ignore}\n`,
    html: layout(
      page,
      heading,
      `<p>${escapeHtml(asked)}</p><p>${link(confirmUrl, 'Confirm')}</p><p>${ignore}</p>`,
    ),
  };
}

export function announcementMail(
  page: PublicPage,
  announcement: Announcement,
  unsubscribeUrl: string,
): MailContent {
  const { title, facts, body } = announcement;
  const links = `<p>${link(page.url, 'See the status page')} · ${link(unsubscribeUrl, 'Unsubscribe')}</p>`;
  const paragraphs = [
    title,
    facts.join('\n'),
    body,
    `Status page: ${page.url}\nUnsubscribe: ${unsubscribeUrl}`,
  ];
  return {
    subject: `[${page.title}] ${title}`,
    text: `${paragraphs.filter(Boolean).join('\n\n')}\n`,
    html: layout(page, title, announcementHtml(announcement) + links),
  };
}
