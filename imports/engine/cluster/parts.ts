// The work is cut into parts: shards of monitors, and duties that one server does for all.
import { DUTIES, type Duty } from '../../jobs/table';
import { shardOf, SHARDS } from './shards';

export const SHARD_PARTS = Array.from({ length: SHARDS }, (_, shard) => `shard-${shard}`);
export const PARTS = [...DUTIES, ...SHARD_PARTS];

/** Duties stop if the leases have not been confirmed for this long, since after a freeze they may be another server's. */
const TRUSTED_FOR_MS = 3000;

export function partOf(monitorId: string): string {
  return SHARD_PARTS[shardOf(monitorId)] ?? '';
}

/** How much of all checking `parts` are, from 0 to 1. */
export function fractionOf(parts: string[]): number {
  return parts.filter((part) => SHARD_PARTS.includes(part)).length / SHARDS;
}

/** How many parts `server` should hold beside `others`. The first by id take what does not divide evenly. */
export function shareOf(server: string, others: string[]): number {
  const [count, place] = [others.length + 1, others.filter((other) => other < server).length];
  return Math.floor(PARTS.length / count) + (place < PARTS.length % count ? 1 : 0);
}

/** The parts that this server holds, each under a lease. A later lease has a higher number. */
export class Holdings {
  /** Counts changes, for those who follow them. */
  changes = 0;
  /** Counts those changes that brought a new lease. */
  gains = 0;
  private leases = new Map<string, number | undefined>();
  private confirmedAt = -Infinity;

  /** For a server that shares with nobody, and so needs no leases. */
  static whole(): Holdings {
    const holdings = new Holdings();
    holdings.update(new Map(PARTS.map((part) => [part, undefined])), Infinity);
    return holdings;
  }

  get parts(): string[] {
    return [...this.leases.keys()];
  }

  has(part: string): boolean {
    return this.leases.has(part);
  }

  leaseOf(part: string): number | undefined {
    return this.leases.get(part);
  }

  /** `confirmedAt` is when the database was asked, on the monotonic clock. */
  update(leases: Map<string, number | undefined>, confirmedAt: number): void {
    const isSame = [...leases].every(([part, lease]) => this.has(part) && this.leaseOf(part) === lease);
    if (!isSame) this.gains++;
    if (!isSame || leases.size !== this.leases.size) this.changes++;
    this.leases = leases;
    this.confirmedAt = confirmedAt;
  }

  get isTrusted(): boolean {
    return performance.now() - this.confirmedAt < TRUSTED_FOR_MS;
  }

  isOnDuty(duty: Duty): boolean {
    return this.has(duty) && this.isTrusted;
  }
}
