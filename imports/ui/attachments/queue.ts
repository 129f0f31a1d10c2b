// Uploads live outside React, so they go on while the user looks at another page.
import { notifications } from '@mantine/notifications';
import { useSyncExternalStore } from 'react';
import type { Owner } from '../../core/attachments';
import { reasonOf } from '../data/api';
import { upload } from './transfer';

/** Browsers open six connections to a host, and thumbnails need some. */
const AT_ONCE = 3;

export interface Transfer {
  id: number;
  owner: Owner;
  file: File;
  state: 'queued' | 'sending' | 'interrupted' | 'failed';
  sent: number;
  reason?: string;
  controller: AbortController;
}

let transfers: Transfer[] = [];
let lastId = 0;
const listeners = new Set<() => void>();

const isRunning = ({ state }: Transfer): boolean => state === 'sending' || state === 'interrupted';
const askBeforeLeaving = (event: Event): void => event.preventDefault();

function show(next: Transfer[]): void {
  transfers = next;
  for (const listener of listeners) listener();
  if (transfers.some(isRunning)) addEventListener('beforeunload', askBeforeLeaving);
  else removeEventListener('beforeunload', askBeforeLeaving);
}

function change(id: number, changes: Partial<Transfer>): void {
  show(transfers.map((each) => (each.id === id ? { ...each, ...changes } : each)));
}

async function run(transfer: Transfer): Promise<void> {
  const { id, file, owner, controller } = transfer;
  change(id, { state: 'sending' });
  try {
    await upload(file, owner, {
      signal: controller.signal,
      onChange: ({ isInterrupted, ...sent }) =>
        change(id, { ...sent, state: isInterrupted ? 'interrupted' : 'sending' }),
    });
    dismiss(transfer);
  } catch (error) {
    if (controller.signal.aborted) return;
    change(id, { state: 'failed', reason: reasonOf(error) });
    if (listeners.size === 0)
      notifications.show({ color: 'red', title: `${file.name} was not attached`, message: reasonOf(error) });
    startQueued();
  }
}

function startQueued(): void {
  const free = AT_ONCE - transfers.filter(isRunning).length;
  for (const transfer of transfers.filter(({ state }) => state === 'queued').slice(0, free))
    void run(transfer);
}

export function attach(owner: Owner, files: File[]): void {
  const added = files.map((file): Transfer => ({
    id: ++lastId,
    owner,
    file,
    state: 'queued',
    sent: 0,
    controller: new AbortController(),
  }));
  show([...transfers, ...added]);
  startQueued();
}

/** Takes a transfer off the list, and cancels it if it is under way. */
export function dismiss({ id, controller }: Transfer): void {
  controller.abort();
  show(transfers.filter((each) => each.id !== id));
  startQueued();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useTransfers({ kind, id }: Owner): Transfer[] {
  return useSyncExternalStore(subscribe, () => transfers).filter(
    ({ owner }) => owner.kind === kind && owner.id === id,
  );
}
