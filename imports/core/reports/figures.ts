// What a report works out from uptime and incidents.

interface Availability {
  upMs: number;
  downMs: number;
}

export interface Objective {
  name: string;
  /** A percentage, such as 99.9. */
  target: number;
  /** The downtime that the target allows in the measured time. */
  allowedMs: number;
  /** Null if nothing was measured. */
  met: boolean | null;
}

export interface ReportedIncident {
  _id: string;
  startedAt: Date;
  acknowledgedAt?: Date;
  endedAt?: Date;
  /** An incident that was closed by pausing its monitor has ended, but not recovered. */
  outcome: 'open' | 'recovered' | 'paused';
}

export interface Responses {
  incidents: number;
  acknowledged: number;
  recovered: number;
  meanAcknowledgeMs: number | null;
  meanRecoverMs: number | null;
}

export interface Totals extends Availability, Responses {
  monitors: number;
  uptime: number | null;
  /** The share of the period in which the monitors were known to be up or down. */
  measured: number;
  /** Monitors, each by its strictest SLO. */
  slosMet: number;
  slosMissed: number;
}

export function judgeObjective(
  { name, target }: Pick<Objective, 'name' | 'target'>,
  { upMs, downMs }: Availability,
): Objective {
  // Rounded, since 100 - 99.9 is a hair under 0.1, and exactly 99.9% meets that target.
  const allowedMs = Math.round(((upMs + downMs) * (100 - target)) / 100);
  return { name, target, allowedMs, met: upMs + downMs === 0 ? null : downMs <= allowedMs };
}

export function timeToAcknowledge({ startedAt, acknowledgedAt }: ReportedIncident): number | null {
  return acknowledgedAt ? Math.max(0, acknowledgedAt.getTime() - startedAt.getTime()) : null;
}

export function timeToRecover({ startedAt, endedAt, outcome }: ReportedIncident): number | null {
  return endedAt && outcome === 'recovered' ? endedAt.getTime() - startedAt.getTime() : null;
}

/** Counts incidents one at a time, so that none has to be kept. */
export class ResponseTally {
  private incidents = 0;
  private readonly acknowledging = { count: 0, sum: 0 };
  private readonly recovering = { count: 0, sum: 0 };

  add(incident: ReportedIncident): void {
    this.incidents++;
    for (const [tally, time] of [
      [this.acknowledging, timeToAcknowledge(incident)],
      [this.recovering, timeToRecover(incident)],
    ] as const) {
      if (time === null) continue;
      tally.count++;
      tally.sum += time;
    }
  }

  get responses(): Responses {
    const mean = ({ count, sum }: { count: number; sum: number }): number | null =>
      count === 0 ? null : Math.round(sum / count);
    return {
      incidents: this.incidents,
      acknowledged: this.acknowledging.count,
      recovered: this.recovering.count,
      meanAcknowledgeMs: mean(this.acknowledging),
      meanRecoverMs: mean(this.recovering),
    };
  }
}

export function measuredShare({ upMs, downMs }: Availability, lengthMs: number): number {
  return lengthMs > 0 ? (upMs + downMs) / lengthMs : 0;
}

export function totalsOf(
  monitors: (Availability & { objectives: Objective[] })[],
  responses: Responses,
  lengthMs: number,
): Totals {
  const upMs = monitors.reduce((sum, monitor) => sum + monitor.upMs, 0);
  const downMs = monitors.reduce((sum, monitor) => sum + monitor.downMs, 0);
  const judged = (met: boolean): number =>
    monitors.filter(({ objectives }) => objectives[0]?.met === met).length;
  return {
    monitors: monitors.length,
    uptime: upMs + downMs === 0 ? null : upMs / (upMs + downMs),
    upMs,
    downMs,
    measured: measuredShare({ upMs, downMs }, lengthMs * monitors.length),
    slosMet: judged(true),
    slosMissed: judged(false),
    ...responses,
  };
}
