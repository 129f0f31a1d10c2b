import { MongoClient } from 'mongodb';
import { HOUR } from '../../imports/core/duration';
import { prepareDatabase, storeOn } from '../../imports/db/open';
import { rollUp } from '../../imports/engine/history/roll-up';
import { packCheck, writeChecks } from '../../imports/engine/recording/check-store';
import { startDatabase } from '../../tests/system/databases';
import { temporaryFolder } from '../../tests/system/processes';

const USUAL = { state: 'up', status: 200, expected: '200-299', code: 'ok', reason: 'Replied 200 OK' };

export function checkAt(time) {
  const tenths = Math.round(Math.random() * 30);
  const phases = { connect: 0.4, firstByte: tenths / 10 };
  return { fired: new Date(time), duration: (tenths + 4) / 10, phases, ...USUAL };
}

/** A data folder in which each of `ids` has `hours` of checks, compacted and rolled up. */
export async function agedDataFolder(ids, interval, hours) {
  const [folder, now] = [temporaryFolder(), Date.now()];
  const database = await startDatabase(folder);
  const client = new MongoClient(database.url);
  const store = storeOn(client.db());
  await prepareDatabase(client.db());
  const times = Array.from({ length: (hours * HOUR) / interval }, (_, index) => now - (index + 1) * interval);
  for (const id of ids)
    await writeChecks(
      store,
      times.map((time) => packCheck(id, checkAt(time))),
    );
  while (await rollUp(store, now));
  await client.close();
  await database.stop();
  return folder;
}
