import { z } from 'zod';
import { ROLES } from '../../core/roles';
import { line, url } from '../../core/values';

const values = z.array(line(500)).default([]);

export const oidcSettings = z.strictObject({
  issuer: url(['https', 'http']),
  clientId: line(500),
  clientSecret: line(2000),
  label: line(60).default('single sign-on'),
  scope: line(500).default('openid profile email'),
  /** A claim's name, or a dotted path into one. */
  roleClaim: line(500).default('groups'),
  roles: z.strictObject({ admin: values, operator: values, viewer: values }).prefault({}),
  /** For someone whose claim names no role. Without it, they are refused. */
  defaultRole: z.enum(ROLES).optional(),
});

export type OidcSettings = z.output<typeof oidcSettings>;
