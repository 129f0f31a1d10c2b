import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import https from 'node:https';
import { monitorMetrics } from '../../imports/http/metrics/monitors';
import { targetOf } from '../../imports/probes/monitors';
import { documentOf } from '../engine/bench';
import { app, uniqueName } from '../support/app';
import { certificate, testAuthority } from '../support/certificates';
import { needProgram } from '../support/machine';
import { cleanUpAfterEach, httpServer, listen } from '../support/servers';
import { privateStore } from '../support/store';
import { until } from '../support/wait';

const DAY = 86_400_000;
/** As Prometheus 2.42 sends it. */
const ACCEPT =
  'application/openmetrics-text;version=1.0.0,application/openmetrics-text;version=0.0.1;q=0.75,text/plain;version=0.0.4;q=0.5,*/*;q=0.1';

function seriesIn(text) {
  return [...text.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)$/gm)].map(([, name, pairs = '', value]) => {
    const labels = [...pairs.matchAll(/(\w+)=("(?:[^"\\]|\\.)*")/g)];
    return {
      name,
      labels: Object.fromEntries(labels.map(([, label, quoted]) => [label, JSON.parse(quoted)])),
      value: Number(value),
    };
  });
}

function valuesOf(text, id) {
  const own = seriesIn(text).filter(({ labels }) => labels.monitor_id === id);
  return Object.fromEntries(own.map(({ name, value }) => [name, value]));
}

function lint(test, input) {
  needProgram(test, 'promtool');
  const { status, stdout, stderr } = spawnSync('promtool', ['check', 'metrics'], { input });
  return { status, output: `${stdout}${stderr}`.trim() };
}

describe('the metrics of monitors', () => {
  let store, clear, release;
  before(async () => ({ store, clear, release } = await privateStore()));
  beforeEach(() => clear());
  after(() => release());

  function monitor(_id, fields = {}, status = {}, changes = {}) {
    const document = documentOf(_id, fields, { shelf: 'active', ...changes });
    return { ...document, target: targetOf(document.config), status: { ...document.status, ...status } };
  }
  async function textOf(monitors, isHealthy = true) {
    await clear();
    await store.monitors.insertMany(monitors);
    const families = await monitorMetrics(store, { now: 100 * DAY, isHealthy });
    return Buffer.concat([...families.values()].flat()).toString();
  }
  const statuses = (text) => seriesIn(text).filter(({ name }) => name === 'monitor_status');

  it('give 1 only to a monitor that is known to be up, and nothing to a paused or archived one', async () => {
    const monitors = [
      ...['up', 'degraded', 'down', 'unknown', 'maintenance', 'paused'].map((state) =>
        monitor(state, {}, { state }),
      ),
      monitor('failing', {}, { state: 'up', failing: { count: 1 } }),
      monitor('archived', {}, { state: 'up' }, { shelf: 'archived' }),
    ];
    const byId = (text) =>
      Object.fromEntries(statuses(text).map((each) => [each.labels.monitor_id, each.value]));
    const expected = { up: 1, degraded: 1, down: 0, unknown: 2, maintenance: 3, failing: 2 };
    const text = await textOf(monitors);
    assert.deepEqual(byId(text), expected);
    assert.match(text, /^perseid_monitors\{state="up"\} 2\n^perseid_monitors\{state="paused"\} 1$/m);
    assert.deepEqual(byId(await textOf(monitors, false)), { ...expected, up: 2, degraded: 2 });
  });

  it('have Kuma’s labels and type names, and no secret', async () => {
    const url = 'http://127.0.0.1:1';
    const text = await textOf([
      monitor('a', { url: 'http://ops:hunter2@127.0.0.1:1/?token=hunter2&page=2', name: 'A "b" \\ 日本' }),
      monitor('b', { keyword: 'fine' }),
      monitor('c', { assertions: [{ source: 'json', path: 'ok', operator: 'exists' }] }),
      monitor('d', { type: 'tcp', host: '::1', port: 22 }),
      monitor('e', { type: 'tls', host: 'localhost' }),
      monitor('f', { type: 'ping', host: '::1' }),
      monitor('g', { type: 'heartbeat', period: '1h', token: 'hunter2-hunter2-hunter2' }),
    ]);
    assert.deepEqual(
      statuses(text).map(({ labels }) => Object.values(labels)),
      [
        ['a', 'A "b" \\ 日本', 'http', 'http://ops:••••••@127.0.0.1:1/?token=••••••&page=2', 'null', 'null'],
        ['b', 'b', 'keyword', url, 'null', 'null'],
        ['c', 'c', 'json-query', url, 'null', 'null'],
        ['d', 'd', 'port', 'null', '::1', '22'],
        ['e', 'e', 'tls', 'null', 'localhost', '443'],
        ['f', 'f', 'ping', 'null', '::1', 'null'],
        ['g', 'g', 'push', 'null', 'null', 'null'],
      ],
    );
    assert.doesNotMatch(text, /hunter2/);
  });

  it('keep the number that a monitor had in Kuma, unless another has it', async () => {
    const imported = (_id, source, id) => monitor(_id, { name: 'Shop' }, {}, { origin: { source, id } });
    const text = await textOf([
      imported('a', 'kuma', '7'),
      imported('b', 'kuma', '7'),
      imported('c', 'gatus', 8),
    ]);
    assert.deepEqual(
      statuses(text).map(({ labels }) => labels.monitor_id),
      ['7', 'perseid-b', 'c'],
    );
  });

  it('call a certificate invalid if it has expired or was refused', async () => {
    const expiring = (days) => ({ certificate: { expires: new Date((100 + days) * DAY) } });
    const text = await textOf([
      monitor('expired', {}, { state: 'up', code: 'ok' }, expiring(-0.5)),
      monitor('refused', {}, { state: 'down', code: 'certificate-name' }, expiring(9.9)),
      monitor('slow', {}, { state: 'down', code: 'timeout' }, expiring(30)),
    ]);
    const read = (id) =>
      ['is_valid', 'days_remaining'].map((name) => valuesOf(text, id)[`monitor_cert_${name}`]);
    assert.deepEqual(['expired', 'refused', 'slow'].flatMap(read), [0, -1, 0, 9, 1, 30]);
  });

  it('are whole, with one heading each, when they are made in several portions', async function () {
    const text = await textOf(Array.from({ length: 600 }, (_, index) => monitor(`m${index}`)));
    assert.equal(new Set(statuses(text).map(({ labels }) => labels.monitor_id)).size, 600);
    assert.deepEqual(lint(this, text), { status: 0, output: '' });
  });
});

describe('/metrics', () => {
  cleanUpAfterEach();

  it('takes an API token as a Basic password or as a Bearer, until it is revoked', async () => {
    const { viewer, stranger } = await app();
    const { _id, token } = await viewer.call('tokens.create', { name: uniqueName() });
    const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;
    const ask = (authorization) => stranger.request('/metrics', { headers: { authorization } });
    for (const authorization of [basic(`:${token}`), basic(`anyone:${token}`), `Bearer ${token}`]) {
      const { status, headers } = await ask(authorization);
      assert.equal(status, 200);
      assert.match(headers.get('content-type'), /^text\/plain;.*version=0\.0\.4/);
    }
    assert.equal((await ask(basic(`${viewer.username}:${viewer.password}`))).status, 401);
    await viewer.call('tokens.remove', { _id });
    const { status, headers } = await ask(basic(`:${token}`));
    assert.equal(status, 401);
    assert.match(headers.get('www-authenticate'), /^Basic .*, Bearer$/);
  });

  it('follows real checks and the outbox, passes promtool, and gives a scraper Kuma’s days', async function () {
    const { viewer, create } = await app();
    const issuer = testAuthority();
    const port = await listen(
      https.createServer(certificate({ issuer, days: 40.5 }), (_request, response) => response.end()),
    );
    const failing = await httpServer((_request, response) => response.writeHead(503).end());
    const channel = await create('channels', { name: uniqueName(), type: 'webhook', url: failing.url });
    const upId = await create('monitors', {
      url: `https://127.0.0.1:${port}`,
      ca: issuer.cert,
      channels: [],
    });
    const downId = await create('monitors', { url: failing.url, retries: 0, channels: [channel] });
    await Promise.all([viewer.untilState(upId, 'up'), viewer.untilState(downId, 'down')]);
    await until(() => failing.requests.some(({ method }) => method === 'POST'));
    const get = async (path, headers = {}) => (await viewer.request(path, { headers })).text;

    const scraped = await get('/metrics', { accept: ACCEPT });
    const {
      monitor_response_time: time,
      monitor_cert_expiry_timestamp_seconds: expiry,
      ...rest
    } = valuesOf(scraped, upId);
    assert.deepEqual(rest, { monitor_status: 1, monitor_cert_is_valid: 1, monitor_cert_days_remaining: 40 });
    assert.ok(time > 0 && Math.abs(expiry * 1000 - Date.now() - 40.5 * DAY) < 600_000);
    assert.deepEqual(valuesOf(scraped, downId), { monitor_status: 0, monitor_response_time: -1 });
    const own = Object.fromEntries(seriesIn(scraped).map(({ name, value }) => [name, value]));
    assert.ok(
      own.perseid_healthy === 1 && own.perseid_outbox_depth >= 1 && own.perseid_outbox_oldest_age_seconds > 0,
    );

    const plain = await get('/metrics', { 'accept-encoding': 'identity' });
    assert.equal(valuesOf(plain, upId).monitor_cert_expiry_timestamp_seconds, expiry);
    assert.equal(valuesOf(await get('/metrics?days=true'), upId).monitor_cert_days_remaining, 40);
    for (const text of [plain, await get('/metrics?days=false', { accept: ACCEPT })])
      assert.deepEqual(lint(this, text), { status: 0, output: '' });
    assert.equal(
      lint(this, scraped).output,
      'monitor_cert_days_remaining use base unit "seconds" instead of "days"',
    );
  });
});
