// Imports into the running app over REST, always paused, and takes it all out again when the test ends.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { app } from '../../support/app';
import { afterTest } from '../../support/servers';
import { until } from '../../support/wait';

export async function upload(...paths) {
  const { admin } = await app();
  const files = paths.map((each) => ({ name: path.basename(each), size: fs.statSync(each).size }));
  const { _id } = await admin.call('imports.start', { files });
  for (const [index, each] of paths.entries()) {
    const sent = await admin.request(`/api/imports/${_id}?file=${index}`, {
      method: 'PUT',
      body: fs.readFileSync(each),
    });
    assert.equal(sent.status, 200, sent.text);
  }
  return _id;
}

export async function importedMonitors() {
  const { services } = await app();
  return services.store.monitors.find({ origin: { $exists: true }, shelf: 'active' }).toArray();
}

export async function removeImported() {
  const { admin, services } = await app();
  const { store } = services;
  const monitors = (await importedMonitors()).map(({ _id }) => _id);
  const found = {
    statusPages: await store.statusPages.distinct('_id', { 'config.monitors.monitorId': { $in: monitors } }),
    maintenance: await store.maintenance.distinct('_id', { monitors: { $in: monitors } }),
    monitors,
    channels: await store.channels.distinct('_id', { importKey: { $exists: true } }),
  };
  for (const [domain, ids] of Object.entries(found))
    for (const _id of ids) await admin.call(`${domain}.remove`, { _id });
}

export async function runImport(...paths) {
  const { admin } = await app();
  const _id = await upload(...paths);
  afterTest(removeImported);
  await admin.call('imports.run', { _id, paused: true });
  const { result, reason } = await until(async () => {
    const progress = await admin.call('imports.progress', { _id });
    return progress.state !== 'running' && progress;
  });
  assert.ok(result, reason);
  return result;
}

export async function summaryOf(name, from, to) {
  const { admin } = await app();
  const monitorId = (await importedMonitors()).find(({ config }) => config.name === name)._id;
  return admin.call('stats.summary', { monitorId, from, to });
}
