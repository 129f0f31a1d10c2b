/*
 * Keeps this server at its share of the parts. It works on a part until the database shows a later lease on it,
 * even if it has lost the BullMQ job, so neither a hand-over nor the loss of Redis leaves a gap.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../core/duration';
import { messageOf } from '../../core/errors';
import type { LeaseDocument } from '../../db/documents/cluster';
import { JOBS } from '../../jobs/table';
import type { Deps } from '../deps';
import type { JobBoard } from './job-board';
import { takeLeases } from './leases';
import { PARTS, shareOf } from './parts';

/** Jobs that have been free for this many rounds are taken even beyond one's share. */
const UNWANTED_AFTER = 6;
/** After the database was away, each server gets this long to write its backlog before its parts can be taken. */
const GRACE_MS = 4 * SECOND;
const HAND_OVER_MS = 5 * SECOND;

type SharingDeps = Deps<'store' | 'log' | 'holdings' | 'roster' | 'jobs'> & { board: JobBoard };

export class Sharing {
  /** Why Redis cannot be used, if it cannot. */
  redisFault: string | undefined;
  private readonly stopRounds: () => Promise<void>;
  private roundsFree = 0;
  private roundsWithoutRedis = 0;
  private readAt = performance.now();
  private calmFrom = 0;

  constructor(private readonly deps: SharingDeps) {
    this.stopRounds = deps.jobs.start({ shareWork: () => this.round() });
  }

  /** Frees the jobs, and goes on working until others have taken over, if there are any. */
  async leave(isChecking: () => boolean): Promise<void> {
    const { board, holdings, roster } = this.deps;
    const deadline = performance.now() + HAND_OVER_MS;
    await Promise.race([Promise.all([this.stopRounds(), roster.announceLeaving()]), sleep(SECOND)]);
    await board.close();
    const isNeeded = (): boolean => holdings.parts.length > 0 || isChecking();
    while (performance.now() < deadline && isNeeded() && roster.workers().length > 0)
      await Promise.all([
        Promise.race([this.readLeases().catch(() => {}), sleep(SECOND)]),
        sleep(JOBS.shareWork.every),
      ]);
  }

  /** Reads the database first, so that a server which cannot reach it stops renewing its locks and loses its parts. */
  private async round(): Promise<void> {
    const { store, board, holdings, roster } = this.deps;
    const before = holdings.parts;
    const leases = await this.readLeases();
    await board.giveBack(before.filter((part) => !holdings.has(part)));
    const wanted = await this.balance().then(
      () => this.noteRedis(undefined, board.held),
      (error: unknown) => this.noteRedis(messageOf(error), this.orphans(leases)),
    );
    const missing = wanted.filter((part) => !holdings.has(part));
    if (missing.length === 0 || performance.now() < this.calmFrom) return;
    await takeLeases(store, roster.id, missing);
    await this.readLeases();
  }

  private async readLeases(): Promise<LeaseDocument[]> {
    const { store, holdings, roster } = this.deps;
    const [askedAt, { changes }] = [performance.now(), holdings];
    const leases = await store.leases.find().toArray();
    const wasTrusted = holdings.isTrusted;
    if (performance.now() - this.readAt > GRACE_MS) this.calmFrom = performance.now() + GRACE_MS;
    this.readAt = performance.now();
    const own = leases.filter(({ server }) => server === roster.id);
    holdings.update(new Map(own.map(({ _id, lease }) => [_id, lease])), askedAt);
    // Wake, since a new duty may have work waiting, and its last holder must soon notice that it has lost it.
    if (holdings.changes !== changes || !wasTrusted) store.signals.wake();
    return leases;
  }

  private async balance(): Promise<void> {
    const { store, board, roster } = this.deps;
    const { workers, free } = await board.survey();
    // A frozen server's connection stays open, so BullMQ still lists it.
    const others = roster.workers().filter((id) => id !== roster.id && workers.includes(id));
    const share = shareOf(roster.id, others);
    this.roundsFree = free > 0 ? this.roundsFree + 1 : 0;
    const room = this.roundsFree > UNWANTED_AFTER ? free : Math.min(free, share - board.held.length);
    if (free > 0 || board.held.length > share) store.signals.wake();
    if (room > 0) await board.take(room);
    else if (free === 0) await board.giveBack(board.held.slice(share));
  }

  /** Without Redis, the parts of servers that are gone are dealt out by their place in the list. */
  private orphans(leases: LeaseDocument[]): string[] {
    const { roster } = this.deps;
    if (this.roundsWithoutRedis < UNWANTED_AFTER) return [];
    const workers = roster.workers();
    const tended = new Set(leases.filter(({ server }) => workers.includes(server)).map(({ _id }) => _id));
    return PARTS.filter((part, index) => !tended.has(part) && workers[index % workers.length] === roster.id);
  }

  private noteRedis(fault: string | undefined, wanted: string[]): string[] {
    const { store, log } = this.deps;
    if (fault) store.signals.wake();
    this.roundsWithoutRedis = fault ? this.roundsWithoutRedis + 1 : 0;
    const lasting = this.roundsWithoutRedis >= UNWANTED_AFTER ? fault : undefined;
    if (lasting && !this.redisFault) log.error({ cause: lasting }, 'Redis cannot be reached. Checks go on');
    if (!lasting && this.redisFault) log.info({}, 'Redis is back');
    this.redisFault = lasting;
    return wanted;
  }
}
