import type { OutgoingAlert, Queued } from '.';

export interface MadeBackup {
  startedAt: Date;
  finishedAt: Date;
  /** Who asked for it, if the schedule did not. */
  by?: string;
  name: string;
  bytes: number;
  warnings: string[];
  /** Older ones could not be removed. `warnings` says why. */
  isUnpruned?: boolean;
  /** It has made way for a newer one. */
  isRemoved?: boolean;
}

export interface FailedBackup extends Pick<MadeBackup, 'startedAt' | 'finishedAt' | 'by'> {
  error: string;
  /** How many attempts in a row have failed like this. The times are those of the last. */
  count: number;
}

export type BackupResult = MadeBackup | FailedBackup;

/** From a failure until the next success. */
export interface BackupTrouble {
  key: string;
  since: Date;
  told: string[];
  /** When every channel was last told. */
  toldAt: Date;
}

/**
 * There is one, so that a result, its alert and the end of the claim are one write. It is its own item in the queue,
 * and has `dueAt` while a backup is wanted or under way.
 */
export interface BackupsDocument extends Queued {
  _id: string;
  /** When the schedule last asked for a backup, and to where. */
  scheduledAt?: Date;
  destination?: string;
  /** Who asked for the one that is wanted, if the schedule did not. */
  by?: string;
  /** Copies that were begun and never verified. They must not take the place of good ones. */
  unverified?: string[];
  /** The newest first. */
  recent?: BackupResult[];
  lastGoodAt?: Date;
  trouble?: BackupTrouble;
  outgoing?: OutgoingAlert;
}
