// What the readers of channels share.
import parseAddresses from 'nodemailer/lib/addressparser';
import type { Entry } from './entry';
import type { Note, Settings } from './plan';

export type ChannelReader = (config: Entry, note: Note) => Settings;

/** For a channel whose fields only have other names. `fields` gives the source's name for each of Perseid's. */
export function renaming(type: string, fields: Record<string, string>): ChannelReader {
  return (config) => ({
    type,
    ...Object.fromEntries(Object.entries(fields).map(([own, foreign]) => [own, config.text(foreign)])),
  });
}

/** The bare addresses in a header's value, such as `"Ops" <ops@example.com>, ann@example.com`. */
export function addressesIn(text = ''): string[] {
  return parseAddresses(text.slice(0, 10_000), { flatten: true }).flatMap(({ address }) => address || []);
}
