// The server's side of an agent's two calls. Any server can answer them.
import { createHash } from 'node:crypto';
import type { AnyBulkWriteOperation, Filter } from 'mongodb';
import { SECOND } from '../../core/duration';
import type { MonitorDocument } from '../../db/documents';
import type { AgentDocument } from '../../db/documents/agents';
import type { Store } from '../../db/store';
import type { Links } from '../alerts/links';
import { packCheck } from '../recording/check-store';
import { appendChecks } from '../recording/new-checks';
import type { Assignments, Report } from './protocol';
import { setAgentState } from './silence';

/** An agent knows our time only to within a round trip. Checks dated further ahead are dropped. */
const MAX_AHEAD_MS = 5 * SECOND;

function assignedTo({ _id }: AgentDocument): Filter<MonitorDocument> {
  return { 'config.locations': _id, shelf: 'active', 'status.state': { $ne: 'paused' } };
}

/** An agent gets only the monitors that it checks, with their secrets and without their alert settings. */
export async function assignmentsOf(
  store: Store,
  agent: AgentDocument,
  known?: string,
): Promise<Assignments> {
  const own = assignedTo(agent);
  const revisions = await store.monitors.find(own, { projection: { revision: 1 } }).toArray();
  const lines = revisions.map(({ _id, revision }) => `${_id} ${revision}`).sort();
  const digest = createHash('sha256').update(lines.join('\n')).digest('base64url');
  if (digest === known) return { name: agent._id, now: Date.now(), digest };
  const stored = await store.monitors.find(own, { projection: { revision: 1, config: 1 } }).toArray();
  const monitors = stored.map(({ _id, revision, config }) => {
    const {
      certificateWarnings: _w,
      channels: _c,
      escalation: _e,
      dependsOn: _d,
      locations: _l,
      quorum: _q,
      ...probed
    } = config;
    return { _id, revision, config: probed };
  });
  return { name: agent._id, now: Date.now(), digest, monitors };
}

/** A report that was held up on its way cannot replace a newer vote. */
function voteWrite(
  agent: AgentDocument,
  { monitorId, ...vote }: Report['votes'][number],
  latest: Date,
): AnyBulkWriteOperation<MonitorDocument> {
  const path = `votes.${agent._id}`;
  const isNewer = { [`${path}.check.fired`]: { $not: { $gte: vote.check.fired, $lte: latest } } };
  const update = { $set: { [path]: vote }, $inc: { voteCount: 1 } };
  return { updateOne: { filter: { _id: monitorId, revision: vote.revision, ...isNewer }, update } };
}

async function noteContact(
  store: Store,
  links: Links,
  agent: AgentDocument,
  { contactSince, clockError, backlog }: Report,
  address: string,
): Promise<void> {
  await store.agents.updateOne(
    { _id: agent._id },
    { $set: { lastSeenAt: new Date(), contactSince, address, clockError, backlog }, $inc: { calls: 1 } },
  );
  if (agent.state !== 'online') await setAgentState(store, links, agent, 'online');
  else if (Number(agent.contactSince) !== Number(contactSince)) await store.signals.send({ kind: 'agents' });
}

/** Checks go into history, however late. Only votes decide a state. A report that comes twice counts once. */
export async function takeReport(
  { store, links }: { store: Store; links: Links },
  agent: AgentDocument,
  report: Report,
  address: string,
): Promise<void> {
  await noteContact(store, links, agent, report, address);
  const named = [...new Set([...report.checks, ...report.votes].map(({ monitorId }) => monitorId))];
  if (named.length === 0) return;
  const filter = { _id: { $in: named }, 'config.locations': agent._id, shelf: 'active' as const };
  const own = new Set(await store.monitors.distinct('_id', filter));
  const latest = new Date(Date.now() + MAX_AHEAD_MS);

  const checks = report.checks.filter(({ monitorId, fired }) => own.has(monitorId) && fired <= latest);
  const packed = checks.map((check) => packCheck(check.monitorId, { ...check, location: agent._id }));
  await appendChecks(store, packed);
  const votes = report.votes.filter(({ monitorId, check }) => own.has(monitorId) && check.fired <= latest);
  // After our clock was set back, a state's start may lie in the future. Correct it, so that the vote still counts.
  for (const { status, check } of votes) if (status.since > latest) status.since = check.fired;
  if (votes.length === 0) return;
  const writes = votes.map((vote) => voteWrite(agent, vote, latest));
  await store.monitors.bulkWrite(writes, { ordered: false });
  await store.signals.send({ kind: 'monitors', ids: votes.map(({ monitorId }) => monitorId) });
}
