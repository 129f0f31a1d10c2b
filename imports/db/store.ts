import type { Collection, Db } from 'mongodb';
import type { LeaseDocument, ServerDocument } from './documents/cluster';
import type * as Documents from './documents';
import type { AgentDocument } from './documents/agents';
import type { ReportDocument, ReportScheduleDocument } from './documents/reports';
import type * as StatusPages from './documents/status-pages';

export interface Store {
  meta: Collection<Documents.MetaDocument>;
  monitors: Collection<Documents.MonitorDocument>;
  checks: Collection<Documents.CheckBucket>;
  newChecks: Collection<Documents.NewChecksDocument>;
  agents: Collection<AgentDocument>;
  servers: Collection<ServerDocument>;
  leases: Collection<LeaseDocument>;
  hours: Collection<Documents.HourDocument>;
  days: Collection<Documents.DayDocument>;
  evidence: Collection<Documents.EvidenceDocument>;
  slos: Collection<Documents.SloDocument>;
  statusPages: Collection<StatusPages.PageDocument>;
  notices: Collection<StatusPages.NoticeDocument>;
  subscribers: Collection<StatusPages.SubscriberDocument>;
  subscriberMails: Collection<StatusPages.SubscriberMailDocument>;
  transitions: Collection<Documents.TransitionDocument>;
  reports: Collection<ReportDocument>;
  reportSchedules: Collection<ReportScheduleDocument>;
  runs: Collection<Documents.RunDocument>;
  incidents: Collection<Documents.IncidentDocument>;
  channels: Collection<Documents.ChannelDocument>;
  deliveries: Collection<Documents.DeliveryDocument>;
  policies: Collection<Documents.PolicyDocument>;
  maintenance: Collection<Documents.MaintenanceDocument>;
}

export function storeOn(database: Db): Store {
  // Meteor's client leaves out undefined fields and the driver's default stores them as null.
  // Whatever MONGO_URL prefers: a secondary could show a lease or a version from before our own last write.
  const options = { ignoreUndefined: true, readPreference: 'primary' } as const;
  return {
    meta: database.collection('meta', options),
    monitors: database.collection('monitors', options),
    checks: database.collection('checks', options),
    newChecks: database.collection('newChecks', options),
    agents: database.collection('agents', options),
    servers: database.collection('servers', options),
    leases: database.collection('leases', options),
    hours: database.collection('hours', options),
    days: database.collection('days', options),
    evidence: database.collection('evidence', options),
    slos: database.collection('slos', options),
    statusPages: database.collection('statusPages', options),
    notices: database.collection('notices', options),
    subscribers: database.collection('subscribers', options),
    subscriberMails: database.collection('subscriberMails', options),
    transitions: database.collection('transitions', options),
    reports: database.collection('reports', options),
    reportSchedules: database.collection('reportSchedules', options),
    runs: database.collection('runs', options),
    incidents: database.collection('incidents', options),
    channels: database.collection('channels', options),
    deliveries: database.collection('deliveries', options),
    policies: database.collection('policies', options),
    maintenance: database.collection('maintenance', options),
  };
}

export function isDuplicateKey(error: unknown): boolean {
  return (error as { code?: unknown }).code === 11000;
}

const CONNECTION_ERRORS = /^Mongo(Network|ServerSelection|PoolCleared)|^PoolCleared/;
/** What a member of a replica set says while it shuts down, or is not the primary. */
const ELECTION_CODES: unknown[] = [91, 189, 10107, 11600, 11602, 13435, 13436];

/** Whether the database is away or between primaries. A bulk write wraps the driver's error in one of its own. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { name, code, errorResponse } = error as Error & { code?: unknown; errorResponse?: unknown };
  return CONNECTION_ERRORS.test(name) || ELECTION_CODES.includes(code) || isUnavailable(errorResponse);
}
