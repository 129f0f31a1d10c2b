// Two days in the life of a Perseid that has one of everything, for record.ts.
import assert from 'node:assert/strict';
import http from 'node:http';
import { simpleParser } from 'mailparser';
import { TOTP } from 'otpauth';
import sharp from 'sharp';
import { SMTPServer } from 'smtp-server';
import { beats, openKuma, webMonitor } from '../../features/imports/kuma-tables';
import { perseid as runCommand } from '../../support/cli';
import { signIn } from '../../support/client';
import { temporaryFile } from '../../support/files';
import { listen } from '../../support/servers';
import { until } from '../../support/wait';
import { ADMIN } from '../perseid';

// Over 400 days ago, so that a test which depends on what expires fails when it is written, and not a year later.
export const [FIRST_DAY, SECOND_DAY] = ['2025-06-02T09:00:00Z', '2025-06-03T10:00:00Z'];

// Below the ports that tests are given, so that a restored server's checks and alerts reach no other test.
const [WEB_PORT, MAIL_PORT] = [10_901, 10_902];
const host = '127.0.0.1';
const WEB = `http://${host}:${WEB_PORT}`;
export const MAIL_URL = `smtp://${host}:${MAIL_PORT}`;

const managed = { name: 'From the settings', url: `${WEB}/managed` };
export const SETTINGS = {
  first: { monitors: { managed, archived: { name: 'Archived', url: `${WEB}/archived`, interval: '1s' } } },
  second: { monitors: { managed } },
};

const MAIL = { type: 'email', host, port: MAIL_PORT, security: 'none', from: 'perseid@mail.test' };

const OTHER_CHANNELS = {
  slack: { url: `${WEB}/slack/secret` },
  discord: { url: `${WEB}/discord/secret` },
  teams: { url: `${WEB}/teams/secret` },
  googlechat: { url: `${WEB}/googlechat/secret` },
  mattermost: { url: `${WEB}/mattermost/secret`, channel: 'ops' },
  telegram: { apiUrl: WEB, token: '123:telegram-secret', chatId: '42' },
  pagerduty: { apiUrl: WEB, routingKey: 'pagerduty-secret' },
  ntfy: { apiUrl: WEB, topic: 'ntfy-topic', token: 'ntfy-secret' },
  pushover: { apiUrl: WEB, token: 'pushover-secret', user: 'pushover-user' },
  twilio: {
    apiUrl: WEB,
    accountSid: `AC${'0'.repeat(32)}`,
    token: 'twilio-secret',
    from: '+15550100',
    to: '+15550101',
  },
  gotify: { url: WEB, token: 'gotify-secret' },
  matrix: { url: WEB, token: 'matrix-secret', roomId: '!room:matrix.test' },
  apprise: { url: WEB, key: 'apprise-secret' },
};

const PAUSED_MONITORS = {
  flow: {
    steps: [{ url: `${WEB}/login`, method: 'POST', headers: { 'x-api-key': 'flow-secret' } }, { url: WEB }],
    oauth2: { tokenUrl: `${WEB}/token`, clientId: 'perseid', clientSecret: 'oauth-secret' },
  },
  ping: { host, count: 2 },
  dns: { host: 'shop.test', resolver: host, port: WEB_PORT, expect: [host] },
  tls: { host, port: WEB_PORT, verifyCertificate: false },
  smtp: { host, port: MAIL_PORT },
  websocket: { url: `ws://${host}:${WEB_PORT}`, headers: { authorization: 'Bearer socket-secret' } },
};

const createId = async (user, kind, fields) => (await user.call(`${kind}.create`, fields))._id;

function picture() {
  return sharp({ create: { width: 640, height: 80, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
}

/** A web server that fails on the paths in `failing`, and a mail server that puts off mail for `later@`. */
export async function startTargets() {
  const [failing, mails] = [new Set(['/hooks/broken']), []];
  const web = http.createServer((request, response) => {
    response.statusCode = failing.has(request.url) ? 503 : 200;
    response.end(failing.has(request.url) ? 'Out of order' : 'Welcome');
  });
  const putOff = Object.assign(new Error('Try later'), { responseCode: 451 });
  const smtp = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    name: 'mail.test',
    onAuth: ({ username }, _session, done) => done(null, { user: username }),
    onRcptTo: ({ address }, _session, done) => done(address.startsWith('later@') ? putOff : null),
    async onData(stream, _session, done) {
      mails.push(await simpleParser(stream));
      done();
    },
  }).on('error', () => {});
  await listen(web, { port: WEB_PORT });
  await listen(smtp.server, { port: MAIL_PORT });
  return { failing, mails };
}

async function addTeam({ admin, root }, clock) {
  const users = { admin: { ...ADMIN, role: 'admin' } };
  for (const [username, role] of Object.entries({
    operator: 'operator',
    viewer: 'viewer',
    careful: 'operator',
  })) {
    users[username] = { username, role, password: `the password of ${username}` };
    await admin.call('users.create', { ...users[username], email: `${username}@mail.test` });
  }
  const { careful, ...withPasswords } = users;
  const client = await signIn(root, careful);
  const { secret } = await client.call('account.offerTwoFactor', { password: careful.password });
  const code = new TOTP({ secret }).generate({ timestamp: clock.now() });
  const { recoveryCodes } = await client.call('account.enableTwoFactor', { code });
  const { link } = await admin.call('users.invite', { username: 'invited', role: 'viewer' });
  const api = await admin.call('tokens.create', { name: 'Deploys', role: 'admin', expiresIn: '3660d' });
  return {
    users: withPasswords,
    twoFactorUser: { ...careful, secret, recoveryCode: recoveryCodes[0] },
    tokens: { api: api.token, signIn: admin.token, invitation: link.match(/[\w-]+$/)[0] },
  };
}

async function addChannels(admin) {
  const add = (fields) => createId(admin, 'channels', fields);
  const email = await add({
    ...MAIL,
    name: 'Mail',
    to: 'ops@mail.test',
    username: 'ops',
    password: 'mail-secret',
  });
  const channels = {
    email,
    webhook: await add({
      type: 'webhook',
      name: 'Hook',
      url: `${WEB}/hooks/ops`,
      headers: { 'x-api-key': 'hook-secret' },
      isDefault: true,
    }),
    failing: await add({ type: 'webhook', name: 'Broken hook', url: `${WEB}/hooks/broken`, fallback: email }),
  };
  for (const [type, fields] of Object.entries(OTHER_CHANNELS))
    channels[type] = await add({ type, name: type, ...fields });
  return channels;
}

async function importFromKuma({ admin, root }) {
  const file = temporaryFile('kuma.db');
  const heartbeat = ['2025-05-29T23:30:00Z', '2025-06-01T12:00:00Z']
    .flatMap((start) => beats(Date.parse(start), `${'1'.repeat(25)}2200001333${'1'.repeat(25)}`))
    // Enough changes of state to be packed.
    .concat(beats(Date.parse('2025-06-01T14:00:00Z'), '1100'.repeat(70) + '1'))
    .map((beat, index) => ({ ...beat, ping: 20 + ((index * 37) % 200) }));
  openKuma(file, {
    monitor: [webMonitor(1, { name: 'Imported', url: `${WEB}/imported` })],
    heartbeat,
  }).close();
  const { code, stderr } = await runCommand(['import', file, '--server', root, '--token', admin.token]);
  assert.equal(code, 0, stderr);
  return (await admin.call('monitors.select', { names: ['Imported'] })).monitors[0]._id;
}

async function addMonitors(perseid, channels, escalation) {
  const add = (fields) => createId(perseid.admin, 'monitors', fields);
  const database = await add({ type: 'tcp', name: 'Database', host, port: WEB_PORT, group: 'Berlin' });
  const monitors = {
    database,
    shop: await add({
      name: 'Shop',
      url: `${WEB}/shop`,
      interval: '1s',
      retries: 0,
      tags: ['web'],
      group: 'Berlin',
      keyword: 'Welcome',
      bearerToken: 'shop-secret',
      headers: { 'x-api-key': 'header-secret' },
      channels: [channels.webhook, channels.failing],
      escalation,
    }),
    dependent: await add({
      name: 'Billing',
      url: `${WEB}/billing`,
      basicAuth: { username: 'billing', password: 'billing-secret' },
      assertions: [{ source: 'body', operator: 'contains', value: 'Welcome' }],
      dependsOn: [database],
      remindEvery: '1h',
    }),
    heartbeat: await add({ type: 'heartbeat', name: 'Nightly job', period: '2d', grace: '1h' }),
    remote: await add({
      name: 'From Frankfurt',
      url: `${WEB}/remote`,
      bearerToken: 'remote-secret',
      locations: ['frankfurt'],
    }),
    // It has no secret, so a test can give it another address with `monitors.update`.
    plain: await add({ name: 'Plain', url: `${WEB}/plain`, interval: '5s', retries: 0 }),
    imported: await importFromKuma(perseid),
    managed: 'managed',
    archived: 'archived',
  };
  for (const [type, fields] of Object.entries(PAUSED_MONITORS)) {
    monitors[type] = await add({ type, name: `Paused ${type}`, channels: [], ...fields });
    await perseid.admin.call('monitors.pause', { _id: monitors[type] });
  }
  return monitors;
}

async function addStatusPage({ admin }, { mails }, monitors, password) {
  const _id = await createId(admin, 'statusPages', {
    slug: 'acme',
    title: 'Acme status',
    description: 'All of **Acme**',
    monitors: [monitors.shop, { monitorId: monitors.database, name: 'Orders', section: 'APIs', badgeId: 7 }],
    logo: `data:image/png;base64,${(await picture()).toString('base64')}`,
    access: 'password',
    password,
    from: 'status@mail.test',
  });
  const headers = { authorization: `Basic ${btoa(`visitor:${password}`)}` };
  for (const email of ['reader@mail.test', 'later@mail.test'])
    await admin.request('/status/acme/subscribe', {
      method: 'POST',
      headers,
      body: new URLSearchParams({ email }),
    });
  const [route] = await until(() => mails[0].text.match(/\/subscriptions\/\S+\/confirm/));
  assert.equal((await admin.request(route, { method: 'POST' })).status, 200);
  return _id;
}

async function upload(user, route, body?) {
  const reply = await user.request(route, { method: 'POST', body });
  assert.ok(reply.body._id, reply.text);
  return reply.body._id;
}

async function haveOutage({ admin }, { failing }, monitorId) {
  await until(async () => (await admin.read('checks.recent', { monitorId })).length >= 3);
  failing.add('/shop');
  const { _id } = await until(async () => (await admin.read('incidents.list', { monitorId }))[0]);
  await admin.call('incidents.acknowledge', { _id });
  await admin.call('incidents.addNote', { _id, text: 'The disk was full. Größe: 100 %' });
  await upload(admin, `/api/attachments?incidentId=${_id}&name=screen.png`, await picture());
  // Longer than one chunk of GridFS.
  await upload(admin, `/api/attachments?incidentId=${_id}&name=app.log`, 'No space left\n'.repeat(20_000));
  const update = { incidentId: _id, title: 'The shop is closed' };
  await admin.call('statusUpdates.create', { ...update, status: 'identified', body: 'We are on it.' });
  failing.delete('/shop');
  await admin.untilState(monitorId, 'up');
  await admin.call('statusUpdates.create', { ...update, status: 'resolved', body: 'It is open again.' });
  return _id;
}

/** Things that name a live monitor or channel beside one that is then deleted. */
async function leaveDanglingReferences(admin, live) {
  const add = (kind, fields) => createId(admin, kind, fields);
  const channel = await add('channels', { ...MAIL, name: 'Deleted', to: 'deleted@mail.test' });
  const monitor = await add('monitors', { name: 'Deleted', url: `${WEB}/deleted` });
  const [monitors, channels] = [
    [live.monitor, monitor],
    [live.channel, channel],
  ];
  const holders = {
    slo: await add('slos', { name: 'Dangling', target: 99, monitors, channels }),
    reportSchedule: await add('reportSchedules', {
      title: 'Dangling',
      monitors,
      channel,
      recipients: ['boss@mail.test'],
    }),
    statusPage: await add('statusPages', { title: 'Dangling', slug: 'dangling', monitors }),
    agent: await add('agents', { name: 'dangling', channels }),
    monitor: await add('monitors', { name: 'Lost its channel', url: `${WEB}/lonely`, channels: [channel] }),
  };
  await admin.call('monitors.remove', { _id: monitor });
  await admin.call('channels.remove', { _id: channel });
  return { deleted: { monitor, channel }, live, holders };
}

export async function liveFirstDay(perseid, targets, clock) {
  const { admin } = perseid;
  const add = (kind, fields) => createId(admin, kind, fields);
  const team = await addTeam(perseid, clock);
  const channels = await addChannels(admin);
  const steps = [{ channels: [channels.webhook] }, { channels: [channels.email], after: '10m' }];
  const policy = await add('policies', { name: 'Night', steps });
  const agent = await admin.call('agents.create', {
    name: 'frankfurt',
    silentAfter: '5m',
    channels: [channels.email],
  });
  const monitors = await addMonitors(perseid, channels, policy);
  const ping = new URL((await admin.call('monitors.get', { _id: monitors.heartbeat })).pingUrl).pathname;
  assert.equal((await admin.request(ping)).status, 200);
  const pagePassword = 'the password of the page';
  const ids = {
    monitors,
    channels,
    policy,
    agent: agent._id,
    statusPage: await addStatusPage(perseid, targets, monitors, pagePassword),
    incidents: {
      outage: await haveOutage(perseid, targets, monitors.shop),
      byHand: await add('incidents', { title: 'Slow payments', note: 'The bank knows.' }),
    },
    maintenance: await add('maintenance', {
      title: 'Sunday patches',
      monitors: [monitors.database],
      start: '2025-06-08T02:00',
      timeZone: 'Europe/Berlin',
      duration: '1h',
      repeat: 'weekly',
      publicTitle: 'Planned work',
    }),
    slo: await add('slos', {
      name: 'Web',
      target: 99.9,
      monitors: [monitors.imported],
      channels: [channels.email],
    }),
    reportSchedule: await add('reportSchedules', {
      title: 'Monthly',
      monitors: [monitors.shop],
      timeZone: 'Europe/Berlin',
      recipients: ['boss@mail.test'],
      channel: channels.email,
    }),
  };
  await admin.call('monitors.update', { _id: monitors.shop, interval: '5s' });
  const dangling = await leaveDanglingReferences(admin, {
    monitor: monitors.imported,
    channel: channels.email,
  });
  return { ...team, tokens: { ...team.tokens, agent: agent.token }, ping, pagePassword, ids, dangling };
}

/** Adds a report on the first day, and leaves work unfinished: an upload, and an open outage with an alert that waits. */
export async function liveSecondDay({ admin }, { failing }, made) {
  const { monitors, channels, incidents } = made.ids;
  const period = { from: '2025-05-28', to: '2025-06-02' };
  const report = await createId(admin, 'reports', {
    monitors: [monitors.shop, monitors.imported],
    ...period,
  });
  await until(async () => (await admin.read('reports.one', { reportId: report }))[0].state === 'done');

  // The first day's alerts to the broken hook are given up after 24 hours.
  await until(async () => (await admin.read('channels.list')).every(({ waiting }) => waiting === 0));
  failing.add('/broken');
  const broken = {
    name: 'Broken',
    url: `${WEB}/broken`,
    interval: '5s',
    retries: 0,
    channels: [channels.failing],
  };
  const down = await createId(admin, 'monitors', broken);
  const openIncident = (await until(async () => (await admin.read('incidents.list', { monitorId: down }))[0]))
    ._id;
  const openUpload = await upload(admin, `/api/uploads?incidentId=${incidents.byHand}&name=late.txt&size=4`);
  return { ...made, ids: { ...made.ids, monitors: { ...monitors, down }, report, openIncident, openUpload } };
}
