import { useSyncExternalStore, type ReactElement } from 'react';
import { formatDuration, SECOND } from '../../core/duration';

const short = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
const withZone = new Intl.DateTimeFormat(undefined, { dateStyle: 'full', timeStyle: 'long' });

export function formatLocal(time: Date): string {
  return short.format(time);
}

function everySecond(tick: () => void): () => void {
  const timer = setInterval(tick, SECOND);
  return () => clearInterval(timer);
}

/** The present time, to the second. */
function useNow(): number {
  return useSyncExternalStore(everySecond, () => Math.floor(Date.now() / SECOND) * SECOND);
}

/** Local time, with the zone on hover. */
export function Time({ at, children }: { at: Date; children?: string }): ReactElement {
  return (
    <time dateTime={at.toISOString()} title={withZone.format(at)}>
      {children ?? formatLocal(at)}
    </time>
  );
}

/** How long it has been since `at`, counting up. */
export function Elapsed({ at }: { at: Date }): ReactElement {
  const seconds = Math.max(1, Math.round((useNow() - at.getTime()) / SECOND));
  return <Time at={at}>{formatDuration(seconds * SECOND)}</Time>;
}
