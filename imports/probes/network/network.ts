import { addressPolicy } from './policy';

export interface NetworkSettings {
  deny?: string[];
  allow?: string[];
  /** Name servers to ask in place of the system's, each as "address" or "address:port". */
  dnsServers?: string[];
}

/** How this process may reach the outside. Every probe and channel is handed one. */
export interface Network {
  allows: (address: string) => boolean;
  /** What it was made from, for another thread to make its own. */
  settings: NetworkSettings;
}

export function createNetwork(settings: NetworkSettings = {}): Network {
  return { allows: addressPolicy(settings.deny, settings.allow), settings };
}
