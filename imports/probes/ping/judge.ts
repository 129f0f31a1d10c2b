import { down, up, type Verdict } from '../../core/check';
import { formatDuration, plural } from '../../core/duration';
import { quote } from '../../core/text';

interface PingObservation {
  address: string;
  /** As iputils, BusyBox or BSD ping prints it. */
  output: string;
}

const TOTALS = /^(\d+) packets transmitted, (\d+) (?:packets )?received/m;
const AVERAGE_ROUND_TRIP = /min\/avg\/max\S* = [\d.]+\/([\d.]+)\//;
const FORBIDDEN = /not permitted|permission denied/i;
const NO_ROUTE = /unreachable|no route to host|host is down/i;

function unknown(reason: string): Verdict {
  return { state: 'unknown', code: 'own-fault', reason };
}

function judgeSilence({ address, output }: PingObservation, sent: number): Verdict {
  if (FORBIDDEN.test(output))
    return unknown(`Perseid's machine does not let it ping ${address}, so the check could not run`);
  if (NO_ROUTE.test(output)) return down('unreachable', `There is no route to ${address}`);
  const complaint = /^ping6?: (.+)/m.exec(output)?.[1];
  if (complaint) return unknown(`The ping program failed: ${quote(complaint)}`);
  if (sent === 0) return unknown(`The ping program gave no result that Perseid can read: ${quote(output)}`);
  return down('ping-no-reply', `${address} answered 0 of ${plural(sent, 'ping')}`);
}

export function judgePing(observation: PingObservation): Verdict {
  const { address, output } = observation;
  const [sent = 0, received = 0] = TOTALS.exec(output)?.slice(1).map(Number) ?? [];
  if (received === 0) return judgeSilence(observation, sent);

  const average = AVERAGE_ROUND_TRIP.exec(output)?.[1];
  const duration = average === undefined ? undefined : Number(average);
  const answered = `${address} answered ${received} of ${plural(sent, 'ping')}`;
  const speed = duration === undefined ? '' : `, in ${formatDuration(duration)} on average`;
  if (received >= sent) return { ...up(answered + speed), duration };
  const loss = Math.round((1 - received / sent) * 100);
  return { state: 'degraded', code: 'ping-loss', reason: `${answered} (${loss}% lost)${speed}`, duration };
}
