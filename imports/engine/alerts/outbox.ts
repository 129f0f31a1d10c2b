import { SECOND } from '../../core/duration';
import type { Log } from '../../core/log';
import { Loop } from '../../jobs/loop';
import { lullOf } from '../../jobs/idleness';
import { deliverNext, type CourierDeps } from './courier';

const LOOK_EVERY_MS = SECOND;

/** Gives each channel that has something pending a loop of its own, so that a hanging one delays no other. */
export class Outbox {
  private readonly couriers = new Map<string, Loop>();
  private readonly finder: Loop;

  constructor(
    private readonly deps: CourierDeps,
    private readonly log: Log,
    private readonly isOnDuty: () => boolean = () => true,
  ) {
    this.finder = new Loop('Reading the outbox', LOOK_EVERY_MS, log, () => this.findWork()).restingIn(
      lullOf(deps.store),
    );
  }

  wake(): void {
    this.finder.wake();
  }

  async stop(): Promise<void> {
    await this.finder.stop();
    await Promise.all([...this.couriers.values()].map((courier) => courier.stop()));
  }

  private async findWork(): Promise<void> {
    if (!this.isOnDuty()) return;
    for (const channelId of await this.deps.store.deliveries.distinct('channelId', { state: 'pending' })) {
      const courier = this.couriers.get(channelId) ?? this.newCourier(channelId);
      this.couriers.set(channelId, courier);
      courier.wake();
    }
  }

  private newCourier(channelId: string): Loop {
    const courier = new Loop(
      'Delivering alerts',
      LOOK_EVERY_MS,
      this.log,
      async (): Promise<number | undefined> => {
        const wait = this.isOnDuty() ? await deliverNext(this.deps, channelId) : undefined;
        if (wait === undefined) {
          this.couriers.delete(channelId);
          void courier.stop();
          // Something may have been queued, and this courier woken, since it looked.
          this.finder.wake();
        }
        return wait;
      },
    );
    return courier;
  }
}
