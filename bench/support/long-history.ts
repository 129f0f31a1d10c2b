// Fills a database with monitors that have been checked every minute for many days, as Perseid would have stored them.
import { DAY, HOUR, MINUTE } from '../../imports/core/duration';
import { Tally } from '../../imports/core/tally';
import { floorTo } from '../../imports/core/uptime';
import { newId } from '../../imports/db/ids';
import { rollUp } from '../../imports/engine/history/roll-up';
import { packCheck, writeChecks } from '../../imports/engine/recording/check-store';
import { firstDocument } from '../../imports/features/monitors/repository';
import { parseMonitor } from '../../imports/probes/monitors';
import { checkAt } from './aged';

/** A restless monitor has 20,000 changes of state in a year, and a calm one 73. */
const OUTAGES_A_YEAR = { restless: 10_000, calm: 36.5 };
const RAW_DAYS = 7;
const REASONS = { up: 'Replied 200 OK', down: 'Replied 502 Bad Gateway, expected 200-299' };

function timesFrom(from, to, step) {
  return Array.from({ length: Math.ceil((to - from) / step) }, (_, index) => from + index * step);
}

function tallyOf(checks) {
  return timesFrom(0, checks, 1)
    .reduce((tally) => tally.add(checkAt(0)), new Tally())
    .toStored();
}

async function addOutages(store, { _id: monitorId, temper }, { from, to }) {
  const apart = Math.round((365 * DAY) / OUTAGES_A_YEAR[temper]);
  const outages = timesFrom(from, to - apart, apart).map((time) => {
    const start = time + 1 + Math.floor((Math.random() * apart) / 2);
    return { _id: newId(), start, end: start + MINUTE + Math.floor(Math.random() * MINUTE) };
  });
  const changes = outages.flatMap(({ _id, start, end }) => [
    { _id, state: 'down', code: 'status', at: new Date(start) },
    { _id: newId(), state: 'up', code: 'ok', at: new Date(end) },
  ]);
  const transitions = [{ _id: newId(), state: 'up', code: 'ok', at: new Date(from) }, ...changes].map(
    (change, index) => ({ ...change, monitorId, sequence: index + 1, reason: REASONS[change.state] }),
  );
  const incidents = outages.map(({ _id, start, end }) => ({
    ...{ _id, monitorId, title: `${monitorId} is down`, reason: REASONS.down, open: false, notes: [] },
    ...{ startedAt: new Date(start), resolvedAt: new Date(end) },
    timeline: [
      { id: _id, at: new Date(start), kind: 'opened', text: REASONS.down },
      { id: newId(), at: new Date(end), kind: 'resolved', text: REASONS.up },
    ],
  }));
  await Promise.all([store.transitions.insertMany(transitions), store.incidents.insertMany(incidents)]);
  return { last: transitions.at(-1), outages };
}

async function addRollUps(store, monitorId, { from, to }, tallies) {
  const documents = (size, more) =>
    timesFrom(from, to, size).map((start) => ({ _id: { monitorId, start: new Date(start) }, ...more }));
  await store.hours.insertMany(documents(HOUR, { tally: tallies.hour, taken: {}, revision: 1 }));
  await store.days.insertMany(documents(DAY, { tally: tallies.day }));
}

/**
 * Each of `monitors` is `{ _id, temper, hasChecks? }`, and is checked at `url` from now on. Perseid was restarted every week.
 * Gives the outages of each monitor, by its id.
 */
export async function addLongHistory(store, monitors, days, url) {
  const now = Date.now();
  const life = { from: floorTo(now, DAY) - days * DAY, to: now };
  const rawFrom = floorTo(now, DAY) - RAW_DAYS * DAY;
  const tallies = { hour: tallyOf(60), day: tallyOf(1440) };
  const runs = timesFrom(life.from, now, 7 * DAY).map((from) => ({
    from,
    to: Math.min(from + 7 * DAY - 20_000, now),
  }));
  await store.runs.insertMany(
    runs.map(({ from, to }) => ({ _id: newId(), from: new Date(from), to: new Date(to) })),
  );

  const outagesOf = {};
  for (const monitor of monitors) {
    const { _id, hasChecks } = monitor;
    const { last, outages } = await addOutages(store, monitor, life);
    outagesOf[_id] = outages;
    await addRollUps(store, _id, { from: life.from, to: rawFrom }, tallies);
    if (hasChecks)
      await writeChecks(
        store,
        timesFrom(rawFrom, now, MINUTE).map((time) => packCheck(_id, checkAt(time))),
      );
    await store.monitors.insertOne({
      ...firstDocument(_id, parseMonitor({ name: _id, url, interval: MINUTE }), false),
      status: { state: 'up', since: last.at, code: 'ok', reason: REASONS.up },
      version: { _id: last._id, sequence: last.sequence, at: last.at },
      watch: { state: 'up', flapping: {} },
    });
  }
  while (await rollUp(store, now));
  return { runs, outagesOf };
}
