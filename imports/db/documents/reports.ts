import type { Totals } from '../../core/reports/figures';
import type { Subject } from '../../core/reports/request';
import type { Position, Schedule } from '../../core/reports/schedule';

export interface ReportFile {
  _id: string;
  name: string;
}

export interface ReportMail extends Pick<Schedule, 'recipients' | 'channel'> {
  state: 'pending' | 'sent' | 'failed';
  attempts: number;
  /** When to try, or when the claim on an attempt runs out. Set once the files exist, until it is sent or given up. */
  dueAt?: Date;
  /** Stays the same over retries, so that a mail program shows a repeated mail once. */
  messageId: string;
  answer?: string;
  sentAt?: Date;
}

export interface ReportDocument extends Subject {
  _id: string;
  from: Date;
  to: Date;
  createdAt: Date;
  /** A user's name. A scheduled report has none. */
  by?: string;
  scheduleId?: string;

  state: 'queued' | 'running' | 'done' | 'failed';
  /** When to make it, or when the claim on it runs out. Unset once it is done or has failed. */
  dueAt?: Date;
  /** Every write of the server that makes it is conditional on this. */
  claim?: string;
  attempts: number;
  /** From 0 to 1. */
  progress: number;
  error?: string;

  finishedAt?: Date;
  totals?: Totals;
  files?: ReportFile[];
  mail?: ReportMail;
}

export type ReportScheduleDocument = Schedule & Position & { _id: string };
