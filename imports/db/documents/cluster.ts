export const SERVER_ROLES = ['all', 'web', 'worker'] as const;

export type ServerRole = (typeof SERVER_ROLES)[number];

export interface Vitals {
  parts: string[];
  monitors: number;
  checksPerSecond: number;
  /** How long after their due time checks have lately started, at the 99th percentile. */
  delayMs: number;
  /** Checks that wait to be written. */
  backlog: number;
  usesRedis?: boolean;
  redisFault?: string;
}

export interface ServerDocument {
  _id: string;
  name: string;
  role: ServerRole;
  startedAt: Date;
  seenAt: Date;
  leaving: boolean;
  /** It tells the other servers when it wakes. The field keeps the name that earlier releases read. */
  relaysStirs?: true;
  vitals: Vitals;
}

export interface LeaseDocument {
  /** The name of the part: a shard or a duty. */
  _id: string;
  server: string;
  lease: number;
}
