import { z } from 'zod';
import * as audit from '../api/audit/endpoints';
import * as config from '../api/config/endpoints';
import { publication, type Endpoint } from '../api/definition';
import * as account from './accounts/own-account';
import * as setup from './accounts/setup-method';
import * as tokens from './accounts/tokens';
import * as users from './accounts/users';
import * as agents from './agents/endpoints';
import * as attachments from './attachments/endpoints';
import * as channels from './channels/endpoints';
import * as checks from './history/checks';
import * as stats from './history/stats';
import * as imports from './imports/endpoints';
import * as incidents from './incidents/endpoints';
import * as evidence from './incidents/evidence';
import * as maintenance from './maintenance/endpoints';
import * as bulk from './monitors/bulk';
import * as monitors from './monitors/endpoints';
import * as status from './monitors/status';
import * as policies from './policies/endpoints';
import * as reports from './reports/endpoints';
import * as reportSchedules from './reports/schedule-endpoints';
import * as slos from './slos/endpoints';
import * as statusPages from './status-pages/endpoints';
import * as statusUpdates from './status-pages/updates';
import * as system from './system/endpoints';

/** The export `create` of the domain `monitors` is served as "monitors.create". */
const domains = {
  account,
  agents,
  audit,
  bulk,
  attachments,
  channels,
  checks,
  config,
  evidence,
  imports,
  incidents,
  maintenance,
  monitors,
  policies,
  reports,
  reportSchedules,
  setup,
  slos,
  stats,
  status,
  statusPages,
  statusUpdates,
  system,
  tokens,
  users,
};

/** The client's types are all derived from this one. */
export type Api = typeof domains;

const apiRoutes = publication({
  summary: 'List the path of every method and publication',
  gives: '{_id, path, methods}',
  role: 'viewer',
  schema: z.strictObject({}),
  async load(_, reader) {
    const routes = [...reader.endpoints].map(([name, { kind }]) =>
      kind === 'method'
        ? { path: `/methods/${name}`, methods: ['POST'] }
        : { path: `/publications/${name}`, methods: ['GET'] },
    );
    const all = [
      { path: '/healthz', methods: ['GET'] },
      { path: '/users/login', methods: ['POST'] },
      ...routes,
    ];
    return all.map((route) => ({ _id: route.path, ...route }));
  },
});

export const endpoints: ReadonlyMap<string, Endpoint> = new Map([
  ...Object.entries(domains).flatMap(([domain, members]) =>
    Object.entries<Endpoint>(members).map(([name, endpoint]) => [`${domain}.${name}`, endpoint] as const),
  ),
  ['api-routes', apiRoutes],
]);
