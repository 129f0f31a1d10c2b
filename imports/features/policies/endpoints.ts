import type { z } from 'zod';
import { methodsOf } from '../../api/things/methods';
import type { Policy, policySchema } from '../../core/escalation';
import { policyKind } from './kind';

export const { fields, create, update, remove, get, uses, list } = methodsOf<
  z.input<typeof policySchema>,
  Policy
>(policyKind);
