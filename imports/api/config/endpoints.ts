// The whole set-up as one document, for `perseid export` and `perseid apply`.
import { z } from 'zod';
import { createMutex } from '../../jobs/mutex';
import { nothing } from '../arguments';
import { method } from '../definition';
import { describeSteps, type Difference } from './difference';
import { exportConfig } from './export';
import { makePlan } from './plan';
import type { Plan } from './steps';
import { addSigningSecrets, writePlan } from './write';
import { waitForDeleted } from './write-monitors';

export interface Outcome {
  differences: Difference[];
  unchanged: number;
  notes: string[];
  /** Made for new webhook channels, and given this once. */
  signingSecrets?: Record<string, string>;
}

const limits = { role: 'admin', perMinute: 120 } as const;
const ofFile = {
  ...limits,
  maxMegabytes: 64,
  schema: z.strictObject({ config: z.record(z.string(), z.unknown()), prune: z.boolean().default(false) }),
};

/** Two deploys at once would each plan against what the other is about to change. */
const oneAtATime = createMutex();

async function outcomeOf({ steps, unchanged, notes }: Plan): Promise<Outcome> {
  return { differences: await describeSteps(steps), unchanged, notes };
}

/** All that is set up, apart from the settings file's monitors, with marks in place of secrets. */
export const get = method({
  ...limits,
  readOnly: true,
  schema: nothing,
  run: (_, { store }) => exportConfig(store, false),
});

/** The same with its secrets. It is not marked as read-only, so that the audit log says who took them. */
export const getWithSecrets = method({
  ...limits,
  schema: nothing,
  run: (_, { store }) => exportConfig(store, true),
});

/** What `config.apply` would change. */
export const plan = method({
  ...ofFile,
  readOnly: true,
  run: ({ config, prune }, context) =>
    oneAtATime(async () => outcomeOf(await makePlan(config, prune, context))),
});

/** Makes the set-up match a configuration file. A mistake anywhere in it changes nothing. */
export const apply = method({
  ...ofFile,
  run: ({ config, prune }, context) =>
    oneAtATime(async (): Promise<Outcome> => {
      const planned = await makePlan(config, prune, context);
      const outcome = await outcomeOf(planned);
      const signingSecrets = addSigningSecrets(planned);
      await waitForDeleted(context.store, planned.steps);
      await writePlan(planned, context);
      return { ...outcome, signingSecrets };
    }),
});
