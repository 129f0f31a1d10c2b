import { Loop } from '../../jobs/loop';
import { LOOPS } from '../../jobs/table';
import type { Deps } from '../deps';
import { deliverNext } from './courier';
import type { CourierDeps } from './deps';
import { deliverNextOfDrills } from './drills';

/** Drills have couriers of their own, so that no real alert waits for the answer to a drill. */
const COURIERS = { pending: deliverNext, drill: deliverNextOfDrills };

type Waiting = keyof typeof COURIERS;

/** Gives each channel that has something pending a loop of its own, so that a hanging one delays no other. */
export class Outbox {
  private readonly couriers = new Map<string, Loop>();

  constructor(
    private readonly deps: CourierDeps & Deps<'log' | 'jobs'>,
    private readonly isOnDuty: () => boolean,
  ) {}

  async startCouriers(): Promise<void> {
    for (const state of Object.keys(COURIERS) as Waiting[])
      for (const channelId of await this.deps.store.deliveries.distinct('channelId', { state })) {
        const key = `${state} ${channelId}`;
        const courier =
          this.couriers.get(key) ??
          new Loop(LOOPS.deliver, this.deps.log, () => this.deliver(key, state, channelId));
        this.couriers.set(key, courier);
        courier.wake();
      }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.couriers.values()].map((courier) => courier.stop()));
  }

  private async deliver(key: string, state: Waiting, channelId: string): Promise<number | undefined> {
    const wait = this.isOnDuty() ? await COURIERS[state](this.deps, channelId) : undefined;
    if (wait !== undefined) return wait;
    void this.couriers.get(key)?.stop();
    this.couriers.delete(key);
    // An alert may have been queued since this courier last looked, so have the outbox read again.
    this.deps.jobs.wake('readOutbox');
    return undefined;
  }
}
