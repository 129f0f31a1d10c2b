import assert from 'node:assert/strict';
import { app } from '../../support/app';
import { cleanUpAfterEach, httpServer } from '../../support/servers';
import { until } from '../../support/wait';

describe('alerts, as an operator meets them', () => {
  cleanUpAfterEach();
  let admin, operator, stranger, create;
  before(async () => ({ admin, operator, stranger, create } = await app()));

  async function newHook(handle?, fields = {}) {
    const { url, requests } = await httpServer(handle);
    const _id = await create('channels', { name: 'Hook', type: 'webhook', url, ...fields });
    const nth = async (index) => JSON.parse((await until(() => requests[index])).body);
    return { _id, url, requests, nth };
  }
  async function newFailing(fields) {
    const { url } = await httpServer((_request, response) => response.writeHead(500).end());
    return create('monitors', { name: '<b>Shop', url, interval: '1h', retries: 0, ...fields });
  }
  const incident = async (incidentId) => (await operator.read('incidents.one', { incidentId }))[0];

  it("are acknowledged by the POST of a signed link's page, and never by its GET", async () => {
    const hook = await newHook();
    await newFailing({ channels: [hook._id] });
    const { data } = await hook.nth(0);
    const path = new URL(data.acknowledgeLink).pathname;
    const page = await stranger.request(path);
    assert.match(page.text, /&lt;b&gt;Shop is down.*<form method="post">/s);
    await stranger.request(path, { method: 'HEAD' });
    for (const wrong of [`${path}0`, path.replace(hook._id, 'another')])
      assert.equal((await stranger.request(wrong, { method: 'POST' })).status, 404);
    assert.equal((await incident(data.incident._id)).acknowledged, undefined);

    assert.match(
      (await stranger.request(path, { method: 'POST' })).text,
      /Acknowledged by the link sent to Hook/,
    );
    assert.equal((await hook.nth(1)).type, 'incident.acknowledged');
  });

  it("are not acknowledged with the signature of another incident's link", async () => {
    const hook = await newHook();
    await newFailing({ channels: [hook._id] });
    const { data } = await hook.nth(0);
    const { _id } = await operator.call('incidents.create', { title: 'Another' });
    const path = new URL(data.acknowledgeLink).pathname.replace(data.incident._id, _id);
    const { status } = await stranger.request(path, { method: 'POST' });
    await operator.call('incidents.resolve', { _id });
    assert.equal(status, 404);
  });

  it("show a target's words as text on the page of a signed link", async () => {
    const hook = await newHook();
    const { url } = await httpServer((_request, response) => response.end('<u>Closed</u>'));
    await newFailing({
      url,
      assertions: [{ source: 'body', operator: 'lacks', value: '<u>' }],
      channels: [hook._id],
    });
    const { text } = await stranger.request(new URL((await hook.nth(0)).data.acknowledgeLink).pathname);
    assert.match(text, /&lt;u&gt;/);
    assert.doesNotMatch(text, /<u>/);
  });

  it('escalate, and show on the incident with their fate, its notes and who acknowledged it', async () => {
    const [first, second] = [await newHook(), await newHook(undefined, { name: 'Boss' })];
    const steps = [{ channels: [first._id] }, { channels: [second._id], after: 200 }];
    await newFailing({ escalation: await create('policies', { name: 'Night', steps }) });
    const { _id } = (await second.nth(0)).data.incident;
    await operator.call('incidents.acknowledge', { _id });
    await operator.call('incidents.addNote', { _id, text: 'Restarting it' });
    assert.equal((await operator.attempt('incidents.resolve', { _id })).status, 409);
    await until(async () => {
      const { timeline, notes, alerts, acknowledged } = await incident(_id);
      assert.deepEqual(
        timeline.map(({ kind }) => kind),
        ['opened', 'escalated', 'acknowledged'],
      );
      assert.deepEqual([notes[0].text, acknowledged.by], ['Restarting it', operator.username]);
      assert.deepEqual(
        alerts.map(({ channel, type, state }) => `${channel} ${type} ${state}`),
        [
          'Hook monitor.down sent',
          'Boss monitor.down sent',
          'Hook incident.acknowledged sent',
          'Boss incident.acknowledged sent',
        ],
      );
      return true;
    });
  });

  it('leave room for an incident that is opened and resolved by hand', async () => {
    const { _id } = await operator.call('incidents.create', { title: 'Power cut' });
    await operator.call('incidents.resolve', { _id });
    assert.deepEqual(
      (await incident(_id)).timeline.map(({ kind }) => kind),
      ['opened', 'resolved'],
    );
    assert.equal((await operator.attempt('incidents.acknowledge', { _id })).status, 409);
  });

  it('show a channel that answered 410 as switched off until it is saved again, and as failing until it is changed', async () => {
    const hook = await newHook((_request, response) => response.writeHead(410).end('Gone'));
    await newFailing({ channels: [hook._id] });
    const row = async () => (await operator.read('channels.list')).find(({ _id }) => _id === hook._id);
    await until(async () => (await row()).disabled);
    assert.deepEqual([(await row()).failing, (await row()).lastAnswer], [true, '410 Gone']);
    await admin.call('channels.update', { _id: hook._id });
    assert.deepEqual([(await row()).failing, (await row()).disabled], [true, false]);
    await admin.call('channels.update', { _id: hook._id, url: 'http://127.0.0.1:1/new' });
    assert.equal((await row()).failing, false);
  });

  it('go to the default channels of a new monitor', async () => {
    const hook = await newHook(undefined, { isDefault: true });
    await newFailing({});
    assert.equal((await hook.nth(0)).type, 'monitor.down');
  });

  it('go to the first default channel, for a monitor that was made before there was one', async () => {
    let status = 200;
    const target = await httpServer((_request, response) => response.writeHead(status).end());
    const _id = await create('monitors', { name: 'Early', url: target.url, interval: '40d', retries: 0 });
    await admin.untilState(_id, 'up');
    const hook = await newHook(undefined, { isDefault: true });
    status = 500;
    await admin.call('monitors.update', { _id, timeout: '9s' });
    assert.equal((await hook.nth(0)).data.title, 'Early is down');
  });

  it('are held for a child whose parent turns out to be down when it is asked', async () => {
    let status = 200;
    const target = await httpServer((_request, response) => response.writeHead(status).end());
    const hook = await newHook();
    const router = { name: 'Router', url: target.url, interval: '40d', retries: 1, retryInterval: 100 };
    const parent = await create('monitors', { ...router, channels: [hook._id] });
    await admin.untilState(parent, 'up');
    status = 500;
    const child = await newFailing({ dependsOn: [parent], channels: [hook._id] });
    await until(
      async () => (await incident((await admin.status(child)).incidentId)).timeline[1].kind === 'held',
    );
    status = 200;
    await admin.call('monitors.update', { _id: parent, timeout: '9s' });
    await hook.nth(2);
    const titles = hook.requests.map(({ body }) => JSON.parse(body).data.title);
    assert.deepEqual(titles, ['Router is down', 'Router is up again', '<b>Shop is down']);

    for (const dependsOn of [[child], [parent]]) {
      const { status: refusal, body } = await admin.attempt('monitors.update', { _id: parent, dependsOn });
      assert.equal(refusal, 400);
      assert.match(body.details.dependsOn, /^This makes a cycle: Router → /);
    }
  });

  it('leave no incident open at PagerDuty after a test', async () => {
    const { url: apiUrl, requests } = await httpServer((_request, response) => response.writeHead(202).end());
    const channel = { name: 'Pager', type: 'pagerduty', routingKey: 'a'.repeat(32), apiUrl };
    assert.deepEqual(await admin.call('channels.test', channel), { sent: true, answer: '202' });
    const [opening, ending] = requests.map(({ body }) => JSON.parse(body));
    assert.deepEqual(
      [opening.event_action, ending.event_action, ending.dedup_key],
      ['trigger', 'resolve', opening.dedup_key],
    );
  });

  it("hide a secret that a service's answer echoes in escaped form", async () => {
    const secret = 'to"p/se<cr>et';
    const echoes = [JSON.stringify(secret), encodeURIComponent(secret), 'to&quot;p/se&lt;cr&gt;et'];
    const { url } = await httpServer((_request, response) => response.writeHead(401).end(echoes.join(' ')));
    const channel = { name: 'Hook', type: 'webhook', url, headers: { authorization: `Bearer ${secret}` } };
    assert.doesNotMatch((await admin.call('channels.test', channel)).answer, /cr/);
  });
});
