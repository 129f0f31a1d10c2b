import assert from 'node:assert/strict';
import { HOUR } from '../../../imports/core/duration';
import { app, uniqueName } from '../../support/app';
import { restClient } from '../../support/client';
import { result } from '../../support/results';
import { afterTest, cleanUpAfterEach } from '../../support/servers';
import { until } from '../../support/wait';

describe("an agent's token", () => {
  cleanUpAfterEach();

  async function newAgent() {
    const { admin, root } = await app();
    const { _id, token } = await admin.call('agents.create', { name: uniqueName('agent'), channels: [] });
    afterTest(() => admin.call('agents.remove', { _id }));
    const client = restClient(root, token);
    const post = (route, body) =>
      client.request(`/api/agent/${route}`, { method: 'POST', body: JSON.stringify(body) });
    const report = (lists) =>
      post('report', {
        checks: [],
        votes: [],
        contactSince: new Date(0),
        clockError: 0,
        backlog: 0,
        ...lists,
      });
    return { name: _id, client, post, report };
  }
  const watch = async (locations, bearerToken?) =>
    (await app()).create('monitors', { url: 'http://127.0.0.1:1', locations, bearerToken });
  const vote = (monitorId, state, time = Date.now(), revision = 1) => {
    const check = result(state, time);
    return { monitorId, revision, check, status: { ...check, since: check.fired } };
  };

  it('gives its own monitors with their secrets, and nothing else', async () => {
    const [ours, theirs] = [await newAgent(), await newAgent()];
    const _id = await watch([ours.name], 'our-secret');
    await watch([theirs.name], 'their-secret');
    const { body } = await ours.post('monitors', {});
    assert.deepEqual(
      body.monitors.map((each) => [each._id, each.config.bearerToken]),
      [[_id, 'our-secret']],
    );
    assert.equal((await ours.post('monitors', { digest: body.digest })).body.monitors, undefined);
    assert.equal((await ours.client.request('/publications/status.list')).status, 401);
    assert.equal((await ours.client.request('/metrics')).status, 401);
  });

  it("has no say on another's monitor, on an edited one, or about the future", async () => {
    const { admin } = await app();
    const [ours, theirs] = [await newAgent(), await newAgent()];
    const [own, other] = [await watch([ours.name]), await watch([theirs.name])];
    const checks = [
      { monitorId: other, ...result('down') },
      { monitorId: own, ...result('down', Date.now() + HOUR) },
      'junk',
    ];
    const votes = [
      vote(other, 'down'),
      vote(own, 'down', Date.now() + HOUR),
      vote(own, 'down', Date.now() + 999, 0),
    ];
    assert.equal((await ours.report({ checks, votes })).status, 200);
    await ours.report({ votes: [vote(own, 'up')] });
    await admin.untilState(own, 'up');
    for (const monitorId of [own, other]) {
      assert.deepEqual(await admin.read('checks.recent', { monitorId }), []);
      assert.deepEqual(await admin.read('incidents.list', { monitorId }), []);
    }
  });

  it('counts a repeated report once, and lets no late vote undo a newer one', async () => {
    const { admin, services } = await app();
    const agent = await newAgent();
    const monitorId = await watch([agent.name]);
    const now = Date.now();
    const report = {
      checks: [{ monitorId, ...result('up', now + 2) }],
      votes: [vote(monitorId, 'up', now + 2)],
    };
    for (const each of [report, report, { votes: [vote(monitorId, 'down', now + 1)] }])
      await agent.report(each);
    assert.equal(
      (await services.store.monitors.findOne({ _id: monitorId })).votes[agent.name].status.state,
      'up',
    );
    assert.deepEqual(
      (await admin.read('checks.recent', { monitorId })).map(({ location }) => location),
      [agent.name],
    );
  });

  it('counts a vote on a state that began before the clock was set back', async () => {
    const agent = await newAgent();
    const monitorId = await watch([agent.name]);
    const failure = vote(monitorId, 'down');
    failure.status.since = new Date(Date.now() + HOUR);
    await agent.report({ votes: [failure] });
    const { since } = await (await app()).admin.untilState(monitorId, 'down');
    assert.ok(Date.parse(since) <= Date.now());
  });

  it('stops working when it is revoked or replaced, and its vote goes with it', async () => {
    const { admin, root } = await app();
    const agent = await newAgent();
    const monitorId = await watch([agent.name]);
    await agent.report({ votes: [vote(monitorId, 'up')] });
    await admin.untilState(monitorId, 'up');
    assert.equal((await admin.attempt('agents.remove', { _id: agent.name })).status, 409);
    await admin.call('agents.revoke', { _id: agent.name });
    assert.equal((await agent.report({})).status, 401);
    await until(async () => /token is revoked/.test((await admin.untilState(monitorId, 'unknown')).reason));
    const { token } = await admin.call('agents.renew', { _id: agent.name });
    assert.equal(
      (await restClient(root, token).request('/api/agent/monitors', { method: 'POST' })).status,
      200,
    );
    assert.equal((await agent.post('monitors', {})).status, 401);
  });

  it('must exist before a monitor names it, and a quorum must be within reach', async () => {
    const { admin } = await app();
    const refusal = async (fields) =>
      (await admin.attempt('monitors.create', { url: 'http://127.0.0.1:1', ...fields })).body.details;
    assert.match((await refusal({ locations: ['nowhere'] })).locations, /no agent/);
    assert.match((await refusal({ locations: ['server', 'server'], quorum: 2 })).quorum, /which is 1/);
    for (const name of ['Server', 'a.b', 'constructor'])
      assert.equal((await admin.attempt('agents.create', { name })).status, 400);
  });
});
