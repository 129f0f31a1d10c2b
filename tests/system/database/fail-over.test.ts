import assert from 'node:assert/strict';
import { needMongod } from '../../support/machine';
import { afterTest, cleanUpAfterEach, httpServer } from '../../support/servers';
import { until } from '../../support/wait';
import { startReplicaSet } from '../databases';
import { startPerseid } from '../perseid';

const PATIENCE_MS = 90_000;

describe('a replica set of three', function () {
  this.timeout(300_000);
  cleanUpAfterEach();

  it('loses its primary, and Perseid loses no edit or alert and invents no outage', async function () {
    needMongod(this);
    // By default, the others wait ten seconds for their primary.
    const set = await startReplicaSet(3, { electionTimeoutMillis: 3000, heartbeatIntervalMillis: 500 });
    afterTest(set.stop);
    const perseid = await startPerseid({ settings: {}, environment: { MONGO_URL: set.url } });
    afterTest(() => perseid.process.stop('SIGKILL'));
    const { admin } = perseid;
    const create = async (kind, fields) => (await admin.call(`${kind}.create`, fields))._id;

    let status = 200;
    const [hook, steadyTarget] = [await httpServer(), await httpServer()];
    const target = await httpServer((_request, response) => response.writeHead(status).end());
    const channels = [await create('channels', { name: 'Hook', type: 'webhook', url: hook.url })];
    const watch = ({ url }) => create('monitors', { url, interval: '1s', retries: 0, channels });
    const [steady, failing] = [await watch(steadyTarget), await watch(target)];
    await admin.untilState(failing, 'up');
    const incidentId = await create('incidents', { title: 'Confirmed just before' });

    // The outage begins while no database can be written to.
    await (await set.primary()).process.stop('SIGKILL');
    status = 503;
    // An alert whose sending could not be noted is sent again, under the same id.
    const alerts = () => [
      ...new Map(
        hook.requests.map(({ headers, body }) => [headers['webhook-id'], JSON.parse(body).type]),
      ).values(),
    ];
    await until(() => alerts().length === 1, PATIENCE_MS);
    status = 200;
    await until(() => alerts().length === 2, PATIENCE_MS);
    assert.deepEqual(alerts(), ['monitor.down', 'monitor.up']);

    await admin.call('incidents.resolve', { _id: incidentId });
    const incidentsOf = async (monitorId) =>
      (await admin.read('incidents.list', { monitorId })).map(({ open }) => open);
    assert.deepEqual([await incidentsOf(failing), await incidentsOf(steady)], [[false], []]);
  });
});
