// What the audit log compares before and after a method, by the method's domain.
import { channelTypes } from '../../channels/channels';
import { formatSize } from '../../core/attachments';
import type { Snapshot } from '../../core/changes';
import { maintenanceSchema } from '../../core/maintenance';
import type { MonitorConfig } from '../../core/monitor';
import { scheduleSchema } from '../../core/reports/schedule';
import { HIDDEN, maskSecrets } from '../../core/secrets';
import { sloSchema } from '../../core/slo';
import { monitorTypes } from '../../probes/monitors';
import type { Services } from '../services';

type Take = (_id: string, services: Services, argument: unknown) => Promise<Snapshot | undefined>;

/** Only the fields that are named, so that one that is added later cannot leak. */
function pick(
  document: object | null,
  shown: string[],
  secret: Record<string, unknown> = {},
): Snapshot | undefined {
  if (!document) return undefined;
  const plain = Object.fromEntries(Object.entries(document).filter(([name]) => shown.includes(name)));
  const hidden = Object.entries(secret).map(([name, value]) => [
    name,
    value === undefined ? undefined : HIDDEN,
  ]);
  return { stored: { ...plain, ...secret }, masked: { ...plain, ...Object.fromEntries(hidden) } };
}

const user: Take = async (_id, { store }) => {
  const stored = await store.users.findOne({ _id });
  const { password, twoFactor } = stored?.services ?? {};
  return pick(
    stored && { ...stored, twoFactor: twoFactor && true },
    ['username', 'role', 'email', 'disabled', 'twoFactor'],
    { password: password?.bcrypt },
  );
};

/** An upload that is under way has the id of the attachment that it becomes. */
const attachment: Take = async (_id, { attachments, store }) => {
  const stored = await attachments.documents.findOne({ _id });
  const file = stored
    ? { ...stored, owner: stored.meta.owner }
    : (await attachments.content.pending.findOne({ _id }))?.upload;
  if (!file) return undefined;
  const { kind, id } = file.owner;
  const owner = await (kind === 'incident'
    ? store.incidents.findOne({ _id: id })
    : store.reports.findOne({ _id: id }));
  return pick({ name: file.name, size: formatSize(file.size), [kind]: owner?.title }, ['name', 'size', kind]);
};

export function snapshotOfMonitor(config: MonitorConfig, paused: boolean): Snapshot {
  const stored = { ...config, paused };
  return { stored, masked: maskSecrets(monitorTypes.get(stored.type).fields, stored) };
}

export const SNAPSHOTS: Record<string, Take> = {
  async monitors(_id, { store }) {
    const monitor = await store.monitors.findOne({ _id, shelf: { $ne: 'removed' } });
    return monitor ? snapshotOfMonitor(monitor.config, monitor.status.state === 'paused') : undefined;
  },
  async channels(_id, { store }) {
    const stored = (await store.channels.findOne({ _id }))?.config;
    return stored && { stored, masked: maskSecrets(channelTypes.get(stored.type).fields, stored) };
  },
  async incidents(_id, { store }) {
    const incident = await store.incidents.findOne({ _id });
    const shown = incident && {
      ...incident,
      acknowledgedBy: incident.acknowledged?.by,
      notes: incident.notes.length,
    };
    return pick(shown, ['title', 'open', 'acknowledgedBy', 'notes']);
  },
  async agents(_id, { store }) {
    const agent = await store.agents.findOne({ _id });
    return pick(agent && { ...agent, name: _id }, ['name', 'silentAfter', 'channels'], {
      token: agent?.hash,
    });
  },
  policies: async (_id, { store }) => pick(await store.policies.findOne({ _id }), ['name', 'steps']),
  maintenance: async (_id, { store }) =>
    pick(await store.maintenance.findOne({ _id }), Object.keys(maintenanceSchema.shape)),
  slos: async (_id, { store }) => pick(await store.slos.findOne({ _id }), Object.keys(sloSchema.shape)),
  reports: async (_id, { store }) =>
    pick(await store.reports.findOne({ _id }), ['title', 'from', 'to', 'timeZone', 'monitors', 'tags']),
  reportSchedules: async (_id, { store }) =>
    pick(await store.reportSchedules.findOne({ _id }), Object.keys(scheduleSchema.shape)),
  async statusPages(_id, { store }) {
    const page = await store.statusPages.findOne({ _id });
    const shown = ['title', 'slug', 'description', 'monitors', 'access', 'domain', 'subscriptions', 'from'];
    return pick(page?.config ?? null, shown, { password: page?.passwordHash });
  },
  async statusUpdates(_id, { store }, argument) {
    const notice = await store.notices.findOne({ _id: (argument as { incidentId: string }).incidentId });
    const update = notice?.updates.find(({ id }) => id === _id);
    return update && pick({ ...update, title: notice?.title }, ['title', 'status', 'body']);
  },
  attachments: attachment,
  uploads: attachment,
  tokens: async (_id, { store }) => pick(await store.apiTokens.findOne({ _id }), ['name', 'role', 'expires']),
  users: user,
  account: user,
  setup: user,
};
