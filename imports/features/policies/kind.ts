import type { Kind } from '../../api/things/kind';
import { policySchema, type Policy } from '../../core/escalation';
import type { PolicyDocument } from '../../db/documents';

export const policyKind: Kind<PolicyDocument, Policy, typeof policySchema> = {
  name: 'policies',
  noun: 'escalation policy',
  role: 'admin',
  capacity: 500,
  schema: policySchema,
  section: { namedByKey: ['name'] },
  references: [
    {
      path: 'steps.channels',
      to: 'channels',
      effect: 'It is taken out of their steps.',
      blocks: () => 'Take it out of the policy first.',
    },
  ],
  // A step that was added may be due at once.
  afterwards: ({ _id }, { store }) =>
    store.signals.send({
      kind: 'review',
      monitors: { 'config.escalation': _id, 'watch.outage': { $exists: true } },
    }),
};
