import type { OutgoingAlert, Thing } from '.';

export type AgentState = 'waiting' | 'online' | 'silent' | 'revoked';

export interface AgentDocument extends Thing {
  /** Its name, which is how monitors and checks name the location. */
  _id: string;
  /** Of its token. A revoked agent has none. */
  hash?: string;
  state: AgentState;
  since: Date;
  silentAfter: number;
  /** Without these, its alerts go to the default channels. */
  channels?: string[];

  /** Counts its calls, so that silence is told without trusting any clock. */
  calls: number;
  lastSeenAt?: Date;
  /** When its present stretch of contact began. */
  contactSince?: Date;
  address?: string;
  /** How far its clock is ahead, in milliseconds. */
  clockError?: number;
  backlog?: number;

  /** The silence that people have been told of. */
  announced?: { key: string; told: string[] };
  outgoing?: OutgoingAlert;
}
