import { Loop } from '../../jobs/loop';
import { LOOPS } from '../../jobs/table';
import type { Deps } from '../deps';
import { deliverNext, type CourierDeps } from './courier';

/** Gives each channel that has something pending a loop of its own, so that a hanging one delays no other. */
export class Outbox {
  private readonly couriers = new Map<string, Loop>();

  constructor(
    private readonly deps: CourierDeps & Deps<'log' | 'jobs'>,
    private readonly isOnDuty: () => boolean,
  ) {}

  async startCouriers(): Promise<void> {
    for (const channelId of await this.deps.store.deliveries.distinct('channelId', { state: 'pending' })) {
      const courier =
        this.couriers.get(channelId) ?? new Loop(LOOPS.deliver, this.deps.log, () => this.deliver(channelId));
      this.couriers.set(channelId, courier);
      courier.wake();
    }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.couriers.values()].map((courier) => courier.stop()));
  }

  private async deliver(channelId: string): Promise<number | undefined> {
    const wait = this.isOnDuty() ? await deliverNext(this.deps, channelId) : undefined;
    if (wait !== undefined) return wait;
    void this.couriers.get(channelId)?.stop();
    this.couriers.delete(channelId);
    // An alert may have been queued since this courier last looked, so have the outbox read again.
    this.deps.jobs.wake('readOutbox');
    return undefined;
  }
}
