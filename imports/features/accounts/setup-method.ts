import { z } from 'zod';
import { method } from '../../api/definition';
import { credentials } from './accounts';
import { redeemSetupLink } from './first-admin';

export const createAdmin = method({
  summary: 'Create the first admin with the set-up link’s token',
  gives: '{_id}',
  role: 'public',
  perMinute: 20,
  schema: credentials.extend({ token: z.string().max(200) }),
  run: async ({ token, username, password }, context) => ({
    _id: await redeemSetupLink(context, token, username, password),
  }),
});
