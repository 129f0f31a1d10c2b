import { Resolver } from 'node:dns';
import { z } from 'zod';
import { oidcSettings } from '../imports/api/accounts/oidc';
import { DAY, MINUTE, SECOND } from '../imports/core/duration';
import { invalid, Refusal, type FieldErrors } from '../imports/core/errors';
import type { MonitorConfig } from '../imports/core/monitor';
import { validate } from '../imports/core/validate';
import { duration, url, wholeNumber } from '../imports/core/values';
import { parseMonitor } from '../imports/probes/monitors';
import { isRange } from '../imports/probes/network/policy';

const MAX_MONITORS = 100_000;
const MAX_REPORTED = 20;

function isDnsServer(text: string): boolean {
  try {
    // Node aborts the whole process on port 0, and wraps a port that is too large.
    const port = Number(/^(?:\[.*\]|[^:]*):(\d+)$/.exec(text)?.[1] ?? 53);
    if (port < 1 || port > 65_535) return false;
    new Resolver().setServers([text]);
    return true;
  } catch {
    return false;
  }
}

const ranges = z
  .array(z.string().trim().refine(isRange, 'Must be an IP address or a range such as 10.0.0.0/8'))
  .optional();
const key = z
  .string()
  .min(1)
  .max(100)
  .regex(/^\P{Cc}*$/u, 'Must be one line');

const schema = z.strictObject({
  monitors: z
    .record(key, z.unknown())
    .refine((all) => Object.keys(all).length <= MAX_MONITORS, `Must have at most ${MAX_MONITORS} monitors`)
    .default({}),
  keepChecks: duration(MINUTE, 3660 * DAY).default(7 * DAY),
  network: z
    .strictObject({
      deny: ranges,
      allow: ranges,
      dnsServers: z
        .array(z.string().trim().refine(isDnsServer, 'Must be an IP address, with or without a port'))
        .min(1)
        .optional(),
    })
    .optional(),
  watchdog: z
    .strictObject({ url: url(['http', 'https']), interval: duration(SECOND, DAY).default(MINUTE) })
    .optional(),
  attachments: z.strictObject({ maxMegabytes: wholeNumber(1, 2048).default(100) }).prefault({}),
  oidc: oidcSettings.optional(),
  // Meteor's own, and editors'.
  public: z.unknown().optional(),
  packages: z.unknown().optional(),
  $schema: z.string().optional(),
});

export type Settings = Omit<z.output<typeof schema>, 'monitors'> & { monitors: Map<string, MonitorConfig> };

type Variables = Record<string, string | undefined>;

/** Replaces `${NAME}` in every text. `$${NAME}` stays as `${NAME}`. */
function expand(value: unknown, variables: Variables, path: string[]): unknown {
  if (typeof value === 'string') {
    return value.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, escaped: string, name: string) => {
      const found = escaped ? whole.slice(1) : Object.hasOwn(variables, name) && variables[name];
      if (typeof found !== 'string')
        throw invalid({ [path.join('.')]: `The environment variable ${name} is not set` });
      return found;
    });
  }
  if (typeof value !== 'object' || value === null || path.length > 20) return value;
  if (Array.isArray(value))
    return value.map((entry: unknown, index) => expand(entry, variables, [...path, String(index)]));
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, expand(entry, variables, [...path, name])]),
  );
}

/** A monitor without a name is named by its key. */
function withName(entry: unknown, fallback: string): unknown {
  if (typeof entry !== 'object' || entry === null || Array.isArray(entry)) return entry;
  return { ...entry, name: (entry as { name?: unknown }).name ?? fallback };
}

/** Validates the whole file, and reports every wrong monitor at once. */
export function parseSettings(raw: unknown, variables: Variables): Settings {
  const { monitors: entries, ...rest } = validate(schema, expand(raw, variables, []));
  const monitors = new Map<string, MonitorConfig>();
  const problems: FieldErrors = {};
  for (const [name, entry] of Object.entries(entries)) {
    try {
      monitors.set(name, parseMonitor(withName(entry, name)));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      for (const [path, message] of Object.entries(error.details))
        problems[['monitors', name, path].filter(Boolean).join('.')] = message;
      if (Object.keys(problems).length >= MAX_REPORTED) break;
    }
  }
  if (Object.keys(problems).length > 0) throw invalid(problems);
  return { ...rest, monitors };
}
