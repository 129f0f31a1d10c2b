import { useLive } from '../../data/live';

/** The ids of the channels that something new starts with. */
export function useDefaultChannels(): string[] | undefined {
  return useLive('channels.list', {}).data?.flatMap(({ _id, isDefault }) => (isDefault ? _id : []));
}
