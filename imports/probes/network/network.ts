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
  dnsServers?: string[];
}

export function createNetwork({ deny, allow, dnsServers }: NetworkSettings = {}): Network {
  return { allows: addressPolicy(deny, allow), dnsServers };
}
