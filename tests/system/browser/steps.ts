// What a user does and sees, in the words of the page.
import assert from 'node:assert/strict';
import { until } from '../../support/wait';

/** A name that is markup in HTML, Markdown and Slack. */
export const AWKWARD_NAME = '"A-1" <b>&_* @channel';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (scope, name) => scope.getByRole('link', { name, exact: true });
export const heading = (scope, name) => scope.getByRole('heading', { name, exact: true });
export const input = (scope, label) =>
  scope.getByLabel(label, { exact: true }).and(scope.locator(':enabled'));
export const row = (scope, text) => scope.getByRole('listitem').filter({ hasText: text });
export const presentState = (page) => page.getByRole('group', { name: 'Present state' });

/** Waits until the text of `locator` has each of `parts`, which are texts or patterns. */
export async function sees(locator, ...parts) {
  await until(async () => {
    const text = await locator.innerText();
    for (const part of parts) {
      const isThere = typeof part === 'string' ? text.includes(part) : part.test(text);
      assert.ok(isThere, `${part} is not in: ${text}`);
    }
    return true;
  });
}

export function gone(locator) {
  return locator.waitFor({ state: 'hidden' });
}

/** Fills in fields by their labels. */
export async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) await input(page, label).fill(String(value));
}

/** Picks from the list that drops down from `field`. */
export async function pick(page, field, option) {
  await field.focus();
  await field.fill(option);
  await page.getByRole('option', { name: option, exact: true }).click();
  await field.blur();
}

/** The message that a screen reader would give with the field, once that is marked as wrong. */
export function errorAt(page, label) {
  return until(() =>
    input(page, label).evaluate((element) => {
      const ids = element.getAttribute('aria-describedby')?.split(' ') ?? [];
      const message = ids.find((id) => id.endsWith('-error'));
      return element.getAttribute('aria-invalid') === 'true' && document.getElementById(message)?.textContent;
    }),
  );
}

export async function save(page) {
  const form = page.url();
  await button(page, 'Save').click();
  await page.waitForURL((url) => url.href !== form);
  await gone(page.getByRole('dialog'));
}

export async function confirmDeletion(page, scope = page) {
  await button(scope, 'Delete').click();
  await button(page, 'Delete for good').click();
}

/** Stands between a tab and the server. After `hold()`, what the tab sends waits until `release()`. */
export function holdableLine() {
  let waiting;
  const pass = (send) => (waiting ? waiting.push(send) : send());
  return {
    async prepare(page) {
      await page.routeWebSocket(/\/websocket$/, (socket) => {
        const server = socket.connectToServer();
        socket.onMessage((message) => pass(() => server.send(message)));
      });
      // Meteor falls back to polling when a WebSocket is slow to open.
      await page.route(/\/xhr_send/, (route) => pass(() => route.continue()));
    },
    hold: () => (waiting = []),
    release() {
      for (const send of waiting) send();
      waiting = undefined;
    },
  };
}

/** A double click, whose second click waits for `between`. It lands on whatever is under the pointer by then. */
export async function doubleClick(target, between = async () => {}) {
  await target.click();
  await between();
  const { mouse } = target.page();
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
}
