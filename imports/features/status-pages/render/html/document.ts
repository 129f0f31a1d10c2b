import { escapeHtml } from '../../../../core/text';
import { STYLE } from './assets';

export function htmlDocument(title: string, head: string, body: string): string {
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="data:,">',
    `<title>${escapeHtml(title)}</title>${head}<style>${STYLE}</style></head><body>${body}</body></html>`,
  ].join('');
}

export interface Dialog {
  title: string;
  text?: string;
  link?: { url: string; label: string };
  /** Without an action, it posts to its own address. */
  form?: { button: string; action?: string; asksPassword?: boolean };
}

const PASSWORD_INPUT =
  '<label for="password">Password</label>' +
  '<input id="password" name="password" type="password" autocomplete="current-password" required autofocus>';

function formHtml({ button, action, asksPassword }: NonNullable<Dialog['form']>): string {
  const target = action ? ` action="${escapeHtml(action)}"` : '';
  return `<form method="post"${target}>${asksPassword ? PASSWORD_INPUT : ''}<button>${escapeHtml(button)}</button></form>`;
}

/** A small page that asks or says one thing. */
export function renderDialog({ title, text, link, form }: Dialog): string {
  const parts = [
    `<h1>${escapeHtml(title)}</h1>`,
    text && `<p>${escapeHtml(text)}</p>`,
    form && formHtml(form),
    link && `<p><a href="${escapeHtml(link.url)}">${escapeHtml(link.label)}</a></p>`,
  ];
  return htmlDocument(title, '', `<main class="card dialog">${parts.join('')}</main>`);
}
