import assert from 'node:assert/strict';
import { app } from '../../support/app';
import { cleanUpAfterEach, httpServer } from '../../support/servers';
import { until } from '../../support/wait';

describe('a monitor made through the API', () => {
  cleanUpAfterEach();

  it('goes up, down and up again, and alerts its channel', async () => {
    const { admin, create } = await app();
    let status = 200;
    const target = await httpServer((_request, response) => response.writeHead(status).end());
    const receiver = await httpServer();
    const channels = [await create('channels', { name: 'Hook', type: 'webhook', url: receiver.url })];
    const monitorId = await create('monitors', { url: target.url, interval: '1s', retries: 0, channels });
    await admin.untilState(monitorId, 'up');
    status = 500;
    await admin.untilState(monitorId, 'down');
    status = 200;
    await admin.untilState(monitorId, 'up');
    await until(() => receiver.requests.length === 2);
    assert.deepEqual(
      receiver.requests.map(({ body }) => JSON.parse(body).type),
      ['monitor.down', 'monitor.up'],
    );
    const summary = await admin.call('stats.summary', { monitorId });
    assert.ok(summary.uptime > 0 && summary.uptime < 1 && summary.checks >= 2, JSON.stringify(summary));
  });
});
