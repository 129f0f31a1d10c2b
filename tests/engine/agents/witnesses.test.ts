import assert from 'node:assert/strict';
import { HOUR } from '../../../imports/core/duration';
import { Agent } from '../../../imports/engine/agents/remote/agent';
import { recount } from '../../../imports/engine/agents/voting';
import { MonitorState } from '../../../imports/engine/checking/monitor-state';
import { documentOf } from '../bench';
import { result } from '../../support/results';
import { afterTest, cleanUpAfterEach } from '../../support/servers';
import { silentLog } from '../../support/store';
import { until } from '../../support/wait';

/** A monitor that north sees up, and that east and west have seen go down. Each step gives its state afterwards. */
function outage(quorum) {
  const locations = ['north', 'east', 'west'];
  const monitor = new MonitorState(documentOf('shop', { locations, quorum }));
  const agents = new Map();
  monitor.votes = {};
  function become(state, ...names) {
    for (const name of names) agents.set(name, { state });
    recount(monitor, agents, new Date());
    return monitor.status.state;
  }
  function vote(name, state, changes = {}) {
    const check = result(state, Date.now(), changes);
    monitor.votes[name] = { revision: 1, check, status: { ...check, since: check.fired } };
    return become('online', name);
  }
  vote('north', 'up');
  vote('west', quorum > 1 ? 'down' : 'up');
  assert.equal(vote('east', 'down'), 'down');
  return { become, vote };
}

describe('an outage seen from some places', () => {
  it('does not end when all its witnesses fall silent, but when they pass', () => {
    const { become, vote } = outage(2);
    assert.equal(become('silent', 'east', 'west'), 'unknown');
    assert.equal(vote('north', 'up'), 'unknown');
    assert.equal(vote('east', 'up'), 'up');
  });

  it('does not end when, of places that were all silent, one that never saw it is back first', () => {
    const { become, vote } = outage(2);
    become('silent', 'north', 'east', 'west');
    assert.equal(vote('north', 'up'), 'unknown');
  });

  it('does not end when its only witness stalls', () => {
    assert.equal(outage(1).vote('east', 'unknown', { code: 'own-stall' }), 'unknown');
  });

  it('ends when its silent witness is revoked', () => {
    const { become } = outage(1);
    assert.deepEqual([become('silent', 'east'), become('revoked', 'east')], ['unknown', 'up']);
  });

  it('ends though a place that never saw it is silent', () => {
    const { become, vote } = outage(1);
    become('silent', 'west');
    assert.equal(vote('east', 'up'), 'up');
  });
});

describe("an agent's stretch of contact", () => {
  cleanUpAfterEach();

  async function startAgent() {
    const server = { ahead: 0, contactSince: 0 };
    async function call(route, body) {
      if (route === 'report') server.contactSince = Date.parse(JSON.parse(body).contactSince);
      return { name: 'east', now: Date.now() + server.ahead, digest: 'none' };
    }
    const agent = new Agent({ log: silentLog, environment: {}, call });
    afterTest(() => agent.stop());
    return { agent, server, first: await until(() => server.contactSince) };
  }

  it("begins anew when the server's clock is set back", async () => {
    const { server, first } = await startAgent();
    server.ahead = -HOUR;
    await until(() => server.contactSince < first - HOUR / 2);
  });

  it('begins anew after a freeze, in which no call failed', async () => {
    const { agent, server, first } = await startAgent();
    // Freezing this process would freeze the other tests' server too.
    agent.answeredAt -= HOUR;
    await until(() => server.contactSince > first);
  });
});
