import { keepPreviousData, useQuery, type UseQueryOptions, type UseQueryResult } from '@tanstack/react-query';
import { api } from './api';

type Api = typeof api;
type Name = { [Domain in keyof Api]: `${Domain}.${keyof Api[Domain] & string}` }[keyof Api];
type Method<Path> = Path extends `${infer Domain extends keyof Api}.${infer Member}`
  ? Extract<Api[Domain][Member & keyof Api[Domain]], (argument: never) => unknown>
  : never;
type Result<Path> = Awaited<ReturnType<Method<Path>>>;

/** Asks a method that only reads, and again when its argument or `follows` changes. The old answer stays meanwhile. */
export function useAnswer<Path extends Name>(
  name: Path,
  argument: Parameters<Method<Path>>[0],
  { follows, ...options }: Partial<UseQueryOptions<Result<Path>>> & { follows?: unknown } = {},
): UseQueryResult<Result<Path>> {
  const [domain, member] = name.split('.') as [keyof Api, never];
  const queryFn = (): Promise<Result<Path>> => (api[domain][member] as (given: unknown) => never)(argument);
  return useQuery({
    queryKey: [name, argument, follows],
    queryFn,
    placeholderData: keepPreviousData,
    ...options,
  });
}
