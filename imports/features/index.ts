import { publication, type Endpoint, type Endpoints } from '../api/definition';
import * as domains from './domains';

/** The client's types are all derived from this one. */
export type Api = typeof domains;

const apiRoutes = publication({
  summary: 'List the path of every method and publication',
  gives: '{_id, path, methods}',
  role: 'viewer',
  async load() {
    const routes = [...endpoints].map(([name, { kind }]) =>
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

export const endpoints: Endpoints = new Map([
  ...Object.entries(domains).flatMap(([domain, members]) =>
    Object.entries<Endpoint>(members).map(([name, endpoint]) => [`${domain}.${name}`, endpoint] as const),
  ),
  ['api-routes', apiRoutes],
]);
