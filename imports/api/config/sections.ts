// The sections of a configuration file. Each maps keys to entries, and an entry's key is the id of what it describes.
import { z } from 'zod';
import { channelTypes } from '../../channels/channels';
import { policySchema } from '../../core/escalation';
import { describeFields, type Field } from '../../core/fields';
import { maintenanceSchema } from '../../core/maintenance';
import { scheduleSchema } from '../../core/reports/schedule';
import { sloSchema } from '../../core/slo';
import { pageSchema } from '../../core/status-pages/schema';
import { line } from '../../core/values';
import { monitorTypes } from '../../probes/monitors';

/** In the order in which they are written: none refers to a later one. */
export const SECTIONS = [
  'channels',
  'policies',
  'monitors',
  'maintenance',
  'slos',
  'statusPages',
  'reportSchedules',
] as const;

export type Section = (typeof SECTIONS)[number];

/** The fields of one thing. Besides those of its schema, a monitor has `paused`, and a status page `passwordHash`. */
export type Settings = Record<string, unknown>;

export type ConfigFile = Partial<Record<Section, Record<string, Settings>>>;

export const NOUNS: Record<Section, string> = {
  channels: 'channel',
  policies: 'escalation policy',
  monitors: 'monitor',
  maintenance: 'maintenance window',
  slos: 'SLO',
  statusPages: 'status page',
  reportSchedules: 'report schedule',
};

/** The fields that take an entry's key if it leaves them out. */
export const NAMED_BY_KEY: Record<Section, string[]> = {
  channels: ['name'],
  policies: ['name'],
  monitors: ['name'],
  maintenance: ['title'],
  slos: ['name'],
  statusPages: ['title', 'slug'],
  reportSchedules: [],
};

/** The sections whose entries are all of one type. */
export const SCHEMAS = {
  policies: policySchema,
  maintenance: maintenanceSchema,
  slos: sloSchema,
  statusPages: pageSchema,
  reportSchedules: scheduleSchema,
};

const FIELDS = new Map(Object.entries(SCHEMAS).map(([section, schema]) => [section, describeFields(schema)]));

export function fieldsOf(section: Section, { type }: Settings): Field[] {
  return (
    FIELDS.get(section) ?? (section === 'monitors' ? monitorTypes : channelTypes).get(String(type)).fields
  );
}

export function bySection<Value>(make: (section: Section) => Value): Record<Section, Value> {
  return Object.fromEntries(SECTIONS.map((section) => [section, make(section)])) as Record<Section, Value>;
}

/** A key goes into URLs, where "." and ".." mean something else, and into documents, where "$" does. */
export const keySchema = z
  .string()
  .refine((key) => key === key.trim(), 'A key must not start or end with a space')
  .refine((key) => !/^(\.\.?|\$.*|__proto__)$/.test(key), 'This cannot be a key')
  .pipe(line(200));

export const extraFields = {
  monitors: z.object({ paused: z.boolean().optional() }),
  statusPages: z.object({
    passwordHash: z
      .string()
      .regex(/^scrypt:[\w-]{32}:[\w-]{43}$/, 'Must be a hash as `perseid export --secrets` writes it')
      .optional(),
  }),
};
