import { dns } from './dns';
import { flow } from './flow';
import { heartbeat } from './heartbeat';
import { http } from './http';
import { ping } from './ping';
import type { MonitorType } from './probe';
import { smtp } from './smtp';
import { tcp } from './tcp';
import { tls } from './tls';
import { websocket } from './websocket';

/** Every type of monitor, by the name in its `type` field, in the order that the form offers them. */
export const MONITOR_TYPES = {
  http,
  flow,
  tcp,
  ping,
  dns,
  tls,
  smtp,
  websocket,
  heartbeat,
} satisfies Record<string, MonitorType>;
