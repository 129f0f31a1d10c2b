import { z } from 'zod';
import { ROLES } from '../../core/roles';
import { nothing } from '../arguments';
import { method, publication } from '../definition';
import { createUser, credentials } from './accounts';

export const create = method({
  role: 'admin',
  perMinute: 300,
  schema: credentials.extend({ role: z.enum(ROLES).default('viewer') }),
  run: async (user) => ({ _id: await createUser(user) }),
});

export const me = publication({
  role: 'viewer',
  personal: true,
  schema: nothing,
  load: async (_, { user }) => [user],
});
