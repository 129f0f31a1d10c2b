import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Form } from '../../../core/catalog';
import { api } from '../../data/api';

type StoredMonitor = Awaited<ReturnType<typeof api.monitors.get>>;

export function useMonitorForms(): UseQueryResult<Form[]> {
  return useQuery({
    queryKey: ['monitors.forms'],
    queryFn: () => api.monitors.forms({}),
    staleTime: Infinity,
  });
}

/** Never from the cache: a form must start from what is stored now. `purpose` keeps two users of it apart. */
export function useStoredMonitor(_id: string | undefined, purpose: string): UseQueryResult<StoredMonitor> {
  return useQuery({
    queryKey: ['monitors.get', _id, purpose],
    queryFn: () => api.monitors.get({ _id: _id ?? '' }),
    enabled: _id !== undefined,
    gcTime: 0,
  });
}
