import fs from 'node:fs';
import { UNDER_METEOR } from '../processes';
import { createMonitor, removeEverything, site, switchableServer, visit } from './site';
import { button, gone, link, presentState, row, sees } from './steps';

/** What the browser itself logs about a server that is away. */
const UNREACHABLE = /WebSocket connection to|Failed to load resource/;

/** The proxy of `meteor run` is held still during the restart, so the socket goes silent and stays open. */
const NOTICE = UNDER_METEOR ? /stopped answering|is lost/ : 'The connection to Perseid is lost';

export function connectionSuite() {
  afterEach(removeEverything);

  it('is announced as lost, and comes back by itself after a restart', async function () {
    this.timeout(300_000);
    const target = await switchableServer();
    const _id = await createMonitor({ name: 'Shop', url: target.url });
    const page = await visit();
    const banner = page.getByRole('banner').getByRole('alert');
    await sees(row(page, 'Shop'), 'Up');

    await site.perseid.restart('SIGKILL', async () => {
      await sees(banner, NOTICE, 'not live');
      target.status = 503;
      // After a kill, `meteor run` waits for a change to one of its files before it starts the app again.
      if (UNDER_METEOR) fs.appendFileSync(site.perseid.settingsFile, '\n');
    });
    await sees(row(page, 'Shop'), 'Down', '503');
    await gone(banner);
    await link(page, 'Shop').click();
    await button(page, 'Pause').click();
    await site.admin.untilState(_id, 'paused');
    await sees(presentState(page), 'Paused');
    page.problems = page.problems.filter((problem) => !UNREACHABLE.test(problem));
  });
}
