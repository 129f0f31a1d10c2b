import type { Router } from 'express';
import { z } from 'zod';
import type { Services } from '../../api/services';
import { validate } from '../../core/validate';
import { readJson } from '../../http/body';
import { jsonRoute, originOf } from '../../http/request';
import { soleArgument } from '../../http/rest';
import { credentials, MAX_PASSWORD_LENGTH } from './accounts';
import { signIn } from './sign-in';

export const login = credentials.extend({
  password: z.string().min(1).max(MAX_PASSWORD_LENGTH),
  code: z.string().max(100).optional(),
});

export function serveLogin(router: Router, services: Services): void {
  router.post(
    '/users/login',
    jsonRoute(services, async (request, response) => {
      const attempt = validate(login, soleArgument(await readJson(request, response)) ?? {});
      return signIn(attempt, originOf(request), services);
    }),
  );
}
