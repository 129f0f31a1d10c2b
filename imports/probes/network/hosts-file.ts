import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';

const PATH =
  process.platform === 'win32' ? `${process.env.SystemRoot}\\System32\\drivers\\etc\\hosts` : '/etc/hosts';
const REREAD_AFTER_MS = 5000;

let entries = new Map<string, string[]>();
let readAt = -Infinity;

export function parseHosts(text: string): Map<string, string[]> {
  const hosts = new Map<string, string[]>();
  for (const line of text.toLowerCase().split('\n')) {
    const [address = '', ...names] = line.replace(/#.*/, '').trim().split(/\s+/);
    if (!isIP(address)) continue;
    for (const name of names) hosts.set(name, [...(hosts.get(name) ?? []), address]);
  }
  return hosts;
}

/** The addresses that this machine gives a name without asking DNS. */
export function localAddresses(name: string): string[] {
  if (performance.now() - readAt > REREAD_AFTER_MS) {
    readAt = performance.now();
    try {
      entries = parseHosts(readFileSync(PATH, 'utf8'));
    } catch {
      // No such file, or no descriptor to spare: what was read last still holds.
    }
  }
  // RFC 6761 reserves these names for loopback.
  return entries.get(name) ?? (/(^|\.)localhost$/.test(name) ? ['::1', '127.0.0.1'] : []);
}
