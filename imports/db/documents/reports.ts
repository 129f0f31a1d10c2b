import type { Totals } from '../../core/reports/figures';
import type { Subject } from '../../core/reports/request';
import type { Position, Schedule } from '../../core/reports/schedule';
import type { Queued, Thing } from '.';

export interface ReportFile {
  _id: string;
  name: string;
}

export interface ReportMail extends Queued, Pick<Schedule, 'recipients' | 'channel'> {
  state: 'pending' | 'sent' | 'failed';
  /** Stays the same over retries, so that a mail program shows a repeated mail once. */
  messageId: string;
  answer?: string;
  /** The addresses that have yet to get it, once the others have. */
  deferred?: string[];
  sentAt?: Date;
}

export interface ReportDocument extends Subject, Queued {
  _id: string;
  from: Date;
  to: Date;
  createdAt: Date;
  /** A user's name. A scheduled report has none. */
  by?: string;
  scheduleId?: string;

  state: 'queued' | 'running' | 'done' | 'failed';
  /** From 0 to 1. */
  progress: number;
  error?: string;

  finishedAt?: Date;
  totals?: Totals;
  files?: ReportFile[];
  mail?: ReportMail;
}

/** No monitors would mean all monitors. So a schedule whose last monitor was deleted is `emptied`, and never due. */
export type ScheduleSettings = Schedule & { emptied?: true };

export type ReportScheduleDocument = ScheduleSettings & Position & Thing;
