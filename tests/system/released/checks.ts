// What must hold for a server on released data, however the data got there.
import assert from 'node:assert/strict';
import { TOTP } from 'otpauth';
import { Webhook } from 'standardwebhooks';
import { perseid as runCommand } from '../../support/cli';
import { restClient, signIn } from '../../support/client';
import { ddpClient } from '../../support/ddp';
import { afterTest, cleanUpAfterEach, httpServer } from '../../support/servers';
import { until } from '../../support/wait';
import { launchBrowser, openPage } from '../browser';
import { drawn, STATES } from '../browser/charts';
import { switchableServer } from '../browser/site';
import { presentState, sees } from '../browser/steps';
import { ADMIN } from '../perseid';
import { lostFromAnswer, lostFromOpenApi } from './compatibility';
import { clockAt, hashOfDownload, readFixture } from './fixtures';

/**
 * Adds the tests to a suite. `start` is given the server's environment, and gives `{ perseid, restored }`: the server,
 * and the count of documents in each collection before it started.
 */
export function checkReleased(format, start, { inBrowser = true } = {}) {
  const facts = readFixture(format, 'facts.json');
  const { answers, config, files } = readFixture(format, 'answers.json');
  const { ids, tokens, dangling } = facts;
  let [restored, clock, perseid, admin] = [];

  cleanUpAfterEach();
  before(async function () {
    this.timeout(300_000);
    // For the server it is always the day of the backup, so nothing has expired, whenever this runs.
    clock = clockAt(facts.takenAt);
    ({ perseid, restored } = await start(clock.environment));
    admin = perseid.admin;
  });
  after(() => perseid?.stop());

  const listed = async (kind, _id) => (await admin.read(`${kind}.list`)).find((each) => each._id === _id);
  const post = (client, route, body) => client.request(route, { method: 'POST', body: JSON.stringify(body) });

  async function lostAnswers(isWanted) {
    const wanted = answers.filter(({ name }) => isWanted(name));
    assert.ok(wanted.length > 0);
    const lost = [];
    for (const { verb, name, argument, result } of wanted)
      lost.push(
        ...lostFromAnswer(result, await admin[verb](name, argument), `${name} ${JSON.stringify(argument)}`),
      );
    return lost;
  }

  // This is here, and not with the other interfaces, to save the start of a second server.
  it('offers everything of the released OpenAPI document', async () => {
    const { body } = await admin.request('/api/openapi.json');
    assert.deepEqual(lostFromOpenApi(readFixture(format, 'openapi.json'), body), []);
  });

  describe('as it opens', () => {
    it('was given the documents of every collection', () => {
      assert.deepEqual(restored, facts.documents);
    });

    it('lists every kind of thing with its settings', async () => {
      assert.deepEqual(await lostAnswers((name) => !name.startsWith('stats.')), []);
    });

    it('gives the same figures for past days', async () => {
      assert.deepEqual(await lostAnswers((name) => name.startsWith('stats.')), []);
    });

    it('keeps paused monitors paused', async () => {
      const paused = Object.keys(config.monitors).filter((_id) => config.monitors[_id].paused);
      const rows = await admin.read('status.list', { state: 'paused' });
      assert.ok(paused.length > 0);
      assert.deepEqual(rows.map(({ _id }) => _id).sort(), paused.sort());
    });

    it('exports the same set-up with its secrets, to the old API token', async () => {
      const environment = { PERSEID_URL: perseid.root, PERSEID_TOKEN: tokens.api };
      const exported = await runCommand(['export', '--secrets', '--json'], { environment });
      assert.equal(exported.code, 0, exported.stderr);
      assert.deepEqual(lostFromAnswer(config, exported.json, 'export'), []);
    });

    it('serves attachments, thumbnails and report files byte for byte', async () => {
      assert.ok(files.length > 0);
      for (const { name, route, sha256 } of files)
        assert.equal(await hashOfDownload(perseid.root, admin, route), sha256, name);
    });

    it('drops the deleted monitor or channel that a thing names, and keeps the live one beside it', async () => {
      const { holders, live, deleted } = dangling;
      for (const [kind, _id, named] of [
        ['slos', holders.slo, [live.monitor, live.channel]],
        ['reportSchedules', holders.reportSchedule, [live.monitor]],
        ['statusPages', holders.statusPage, [live.monitor]],
        ['agents', holders.agent, [live.channel]],
      ]) {
        const text = JSON.stringify(await admin.call(`${kind}.get`, { _id }));
        const present = [...Object.values(live), ...Object.values(deleted)].filter((id) => text.includes(id));
        assert.deepEqual([kind, present], [kind, named]);
      }
    });
  });

  describe('with old credentials', () => {
    it('signs in a user of each role by password', async () => {
      for (const user of Object.values(facts.users)) {
        const [me] = await (await signIn(perseid.root, user)).read('users.me');
        assert.deepEqual([me.username, me.role], [user.username, user.role]);
      }
    });

    it('resumes a sign-in over DDP', async () => {
      const client = await ddpClient(perseid.root, tokens.signIn);
      await client.open('users.me');
      assert.equal(client.documents('users.me')[0].username, facts.users.admin.username);
    });

    it("asks for the second factor, and takes the authenticator's code or a recovery code", async () => {
      const { username, password, secret, recoveryCode } = facts.twoFactorUser;
      const statusWith = async (code?) =>
        (await post(restClient(perseid.root), '/users/login', { username, password, code })).status;
      assert.equal(await statusWith(), 401);
      assert.equal(await statusWith(new TOTP({ secret }).generate({ timestamp: clock.now() })), 200);
      assert.equal(await statusWith(recoveryCode), 200);
    });

    it('redeems an invitation', async () => {
      const password = 'a password of my own';
      await restClient(perseid.root).call('account.redeemLink', { token: tokens.invitation, password });
      const [me] = await (await signIn(perseid.root, { username: 'invited', password })).read('users.me');
      assert.equal(me.role, 'viewer');
    });

    it('opens the status page to its password alone, with its logo and updates', async () => {
      const visitor = restClient(perseid.root);
      const headers = { authorization: `Basic ${btoa(`visitor:${facts.pagePassword}`)}` };
      assert.equal((await visitor.request('/status/acme')).status, 401);
      assert.match((await visitor.request('/status/acme', { headers })).text, /It is open again\./);
      assert.equal(
        (await visitor.request('/status/acme/logo', { headers })).headers.get('content-type'),
        'image/png',
      );
    });

    it('gives an agent its monitor, with the secret', async () => {
      const { status, text } = await post(restClient(perseid.root, tokens.agent), '/api/agent/monitors', {});
      assert.equal(status, 200, text);
      assert.ok(text.includes(config.monitors[ids.monitors.remote].bearerToken), text);
    });

    it("takes a heartbeat's ping", async () => {
      assert.equal((await restClient(perseid.root).request(facts.ping)).status, 200);
      await until(async () => {
        const [newest] = await admin.read('checks.recent', { monitorId: ids.monitors.heartbeat });
        return newest.fired > facts.takenAt;
      });
    });
  });

  // These change what the tests above compare, so they come last.
  describe('as work goes on', () => {
    it('finishes an upload that was begun', async () => {
      const route = `/api/uploads/${ids.openUpload}?offset=0`;
      const { status, text } = await admin.request(route, { method: 'PUT', body: 'late' });
      assert.equal(status, 200, text);
      assert.equal((await admin.request(`/api/attachments/${ids.openUpload}`)).text, 'late');
    });

    it('sends the alert that waited and then its recovery, signed with the old secret', async () => {
      const [hook, target] = [await httpServer(), await httpServer()];
      const webhook = new Webhook(config.channels[ids.channels.failing].secret);
      await admin.call('channels.update', { _id: ids.channels.failing, url: hook.url });
      await admin.call('monitors.update', { _id: ids.monitors.down, url: target.url });

      const received = () => hook.requests.filter(({ body }) => body.includes(ids.openIncident));
      await until(() => received().length >= 2);
      assert.deepEqual(
        received().map(({ body }) => JSON.parse(body).type),
        ['monitor.down', 'monitor.up'],
      );
      for (const { headers, body } of received()) {
        const sentAt = new Date(headers['webhook-timestamp'] * 1000);
        assert.equal(headers['webhook-signature'], webhook.sign(headers['webhook-id'], sentAt, body));
      }
      assert.equal((await admin.read('incidents.one', { incidentId: ids.openIncident }))[0].open, false);
    });

    it('checks a monitor at the address that it is given', async () => {
      const target = await httpServer();
      await admin.call('monitors.update', { _id: ids.monitors.plain, url: `${target.url}/moved` });
      await until(() => target.requests.length > 0);
      await admin.untilState(ids.monitors.plain, 'up');
      assert.equal(target.requests[0].url, '/moved');
    });

    async function showsLiveChart() {
      const browser = await launchBrowser(this);
      afterTest(() => browser.close());
      const target = await switchableServer();
      await admin.call('monitors.update', { _id: ids.monitors.plain, url: target.url, interval: '1s' });
      const prepare = (tab) => tab.clock.setSystemTime(clock.now());
      const page = await openPage(browser, perseid.root, ADMIN, { prepare });
      await page.getByRole('link', { name: 'Plain' }).click();
      await sees(presentState(page), 'Up', '200');
      await until(async () => (await drawn(page, STATES)).marks.Up > 0);

      for (const [status, word] of [
        [503, 'Down'],
        [200, 'Up'],
      ]) {
        const stretches = async () => (await drawn(page, STATES)).marks[word] ?? 0;
        const before = await stretches();
        target.status = status;
        await sees(presentState(page), word, String(status));
        await until(async () => (await stretches()) === before + 1);
      }
      assert.deepEqual(page.problems, []);
      await admin.call('monitors.update', { _id: ids.monitors.plain, interval: '5s' });
    }
    if (inBrowser) it('shows that monitor go up, down and up on a live chart', showsLiveChart);

    it('renames each thing of the set-up, and keeps its other settings and secrets', async () => {
      const expected = structuredClone(config);
      for (const [kind, things] of Object.entries(expected)) {
        for (const [_id, thing] of Object.entries(things)) {
          const label = 'title' in thing ? 'title' : 'name';
          thing[label] += ' renamed';
          await admin.call(`${kind}.update`, { _id, [label]: thing[label] });
        }
      }
      // The tests above give these another address.
      for (const _id of [ids.monitors.plain, ids.monitors.down]) delete expected.monitors[_id].url;
      delete expected.channels[ids.channels.failing].url;
      const { config: present } = await admin.call('config.getWithSecrets');
      assert.deepEqual(lostFromAnswer(expected, present, 'export'), []);
    });

    it('updates an agent, a user and an incident', async () => {
      await admin.call('agents.update', { _id: ids.agent, silentAfter: '10m' });
      assert.equal((await listed('agents', ids.agent)).silentAfter, 600_000);

      const { _id } = (await admin.read('users.list')).find(({ username }) => username === 'viewer');
      await admin.call('users.update', { _id, role: 'operator' });
      assert.equal((await listed('users', _id)).role, 'operator');

      await admin.call('incidents.addNote', { _id: ids.incidents.byHand, text: 'Over' });
      await admin.call('incidents.resolve', { _id: ids.incidents.byHand });
      const [{ open, notes }] = await admin.read('incidents.one', { incidentId: ids.incidents.byHand });
      assert.deepEqual([open, notes.map(({ text }) => text)], [false, ['The bank knows.', 'Over']]);
    });
  });
}
