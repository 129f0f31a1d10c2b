import { useDebouncedValue } from '@mantine/hooks';
import type { StatusRow } from '../../../features/monitors/rows';
import { useAnswer } from '../../data/query';

/** The last day's uptime of each row, by its id. It is asked again when a row comes or changes its state. */
export function useUptimes(rows: StatusRow[] = []): Map<string, number | null> {
  const saved = rows.filter(({ _id }) => _id);
  const [shown] = useDebouncedValue(JSON.stringify(saved.map(({ _id, state }) => [_id, state]).sort()), 300);
  const monitorIds = (JSON.parse(shown) as [string, string][]).map(([_id]) => _id);
  const asking = { follows: shown, enabled: monitorIds.length > 0, refetchInterval: 30_000 };
  const { data = [] } = useAnswer('stats.uptimes', { monitorIds }, asking);
  return new Map(data.map(({ _id, uptime }) => [_id, uptime]));
}
