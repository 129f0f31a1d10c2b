import { flow } from './flow';
import { http } from './http';
import type { MonitorType } from './probe';

/** Every type of monitor, by the name in its `type` field, in the order that the form offers them. */
export const MONITOR_TYPES = {
  http,
  flow,
} satisfies Record<string, MonitorType>;
