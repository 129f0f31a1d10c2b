// Some methods check a few fields at the gate, and the others against the schema of what they store. Here the two are joined.
import type { z } from 'zod';
import { channelTypes } from '../../channels/channels';
import type { Catalog } from '../../core/catalog';
import { policySchema } from '../../core/escalation';
import { maintenanceSchema } from '../../core/maintenance';
import { scheduleSchema } from '../../core/reports/schedule';
import { sloSchema } from '../../core/slo';
import { pageSchema } from '../../core/status-pages/schema';
import { monitorTypes } from '../../probes/monitors';
import { jsonSchemaOf, membersOf, reference, type Schema } from './json-schema';

type Types = Catalog<{ label: string; schema: z.ZodObject }>;

const CHANGES = 'A field that is left out is kept, and null resets it.';

/** It is left open, since the method that takes it adds fields of its own, and then closes it. */
function typeSchema(catalog: Types, type: string, isDefault: boolean): Schema {
  const { label, schema } = catalog.get(type);
  const { additionalProperties: _closed, required = [], ...rest } = jsonSchemaOf(schema);
  return { title: label, ...rest, required: required.filter((name) => name !== 'type' || !isDefault) };
}

function nullable([name, member]: [string, Schema]): [string, Schema] {
  const { title, description, default: _default, ...rule } = member;
  return [name, { title, description, anyOf: [rule, { type: 'null' }] }];
}

function changesOf(schema: Schema): Schema {
  return {
    type: 'object',
    title: schema.title,
    properties: Object.fromEntries(membersOf(schema).map(nullable)),
  };
}

/** "Monitor" and "MonitorChanges", and the same for each type: "HttpMonitor", "HttpMonitorChanges". */
function catalogSchemas(noun: string, catalog: Types, defaultType?: string): Record<string, Schema> {
  const types = catalog.forms.map(({ type }) => ({
    name: type.replace(/^./, (first) => first.toUpperCase()) + noun,
    schema: typeSchema(catalog, type, type === defaultType),
  }));
  return {
    [noun]: {
      description: `Its \`type\`${defaultType ? `, which is ${defaultType} by default,` : ''} decides the other fields.`,
      oneOf: types.map(({ name }) => reference(name)),
    },
    [`${noun}Changes`]: { description: CHANGES, anyOf: types.map(({ name }) => reference(`${name}Changes`)) },
    ...Object.fromEntries(types.map(({ name, schema }) => [name, schema])),
    ...Object.fromEntries(types.map(({ name, schema }) => [`${name}Changes`, changesOf(schema)])),
  };
}

export function sharedSchemas(): Record<string, Schema> {
  return { ...catalogSchemas('Monitor', monitorTypes, 'http'), ...catalogSchemas('Channel', channelTypes) };
}

/** The further fields of a method: a shared schema's name, or the schema of what it changes. */
export const FURTHER_FIELDS: Record<string, string | z.ZodType> = {
  'channels.create': 'Channel',
  'channels.test': 'ChannelChanges',
  'channels.update': 'ChannelChanges',
  'maintenance.update': maintenanceSchema,
  'monitors.create': 'Monitor',
  'monitors.test': 'Monitor',
  'monitors.update': 'MonitorChanges',
  'policies.update': policySchema,
  'reportSchedules.update': scheduleSchema,
  'slos.update': sloSchema,
  'statusPages.update': pageSchema,
};

export function argumentOf(name: string, schema: z.ZodType): Schema {
  const own = jsonSchemaOf(schema);
  const further = FURTHER_FIELDS[name];
  if (!further) return own;
  const { additionalProperties: _open, ...rest } = own;
  if (typeof further === 'string')
    return { ...rest, allOf: [reference(further)], unevaluatedProperties: false };
  const properties = { ...own.properties, ...changesOf(jsonSchemaOf(further)).properties };
  return { ...rest, description: CHANGES, properties, additionalProperties: false };
}
