// Each type of record: how it is asked for, and how it is spelled so that two can be compared.
import type { Resolver } from 'node:dns/promises';
import { isIPv4, isIPv6 } from 'node:net';
import { domainToASCII } from 'node:url';
import ipaddr from 'ipaddr.js';

export const RECORD_TYPES = ['A', 'AAAA', 'CAA', 'CNAME', 'MX', 'NS', 'PTR', 'SOA', 'SRV', 'TXT'] as const;

export type RecordType = (typeof RECORD_TYPES)[number];

interface RecordKind {
  example: string;
  /** The records, in the order of fields that a zone file has. */
  ask(resolver: Resolver, name: string): Promise<string[]>;
  /** The one spelling of a value, or nothing if it cannot be such a record. */
  normalize(text: string): string | undefined;
  /** Whether `expected` is an allowed short form of `record`. */
  abbreviates?(expected: string, record: string): boolean;
}

/** The root, which a null MX or SRV record names, arrives as an empty text. */
function orRoot(name: string): string {
  return name || '.';
}

function normalizeWord(word: string): string {
  if (/^\d+$/.test(word)) return String(Number(word));
  const ascii = /\P{ASCII}/u.test(word) ? domainToASCII(word) || word : word.toLowerCase();
  return orRoot(ascii.replace(/\.$/, ''));
}

/** For records that are made of numbers and names. */
function words(shape: RegExp): RecordKind['normalize'] {
  return (text) => {
    const spelled = text.trim().split(/\s+/).map(normalizeWord).join(' ');
    return shape.test(spelled) ? spelled : undefined;
  };
}

const oneName = words(/^\S+$/);

/** Node gives each byte of a text as one character. */
function asUtf8(text: string): string {
  return Buffer.from(text, 'latin1').toString();
}

/** Reads text as dig prints it, in one or more quoted chunks. Any other text stands for itself. */
function unquote(text: string): string {
  if (!/^("([^"\\]|\\.)*"\s*)+$/.test(text)) return text;
  const chunks = Array.from(text.matchAll(/"((?:[^"\\]|\\.)*)"/g), ([, chunk = '']) => chunk);
  return chunks.join('').replace(/\\(.)/g, '$1');
}

function normalizeCaa(text: string): string | undefined {
  const [, flags = '0', tag, value = ''] = /^(?:(\d+)\s+)?([a-z][a-z\d]*)\s+(\S.*)$/is.exec(text) ?? [];
  return tag && `${Number(flags)} ${tag.toLowerCase()} "${unquote(value)}"`;
}

export const RECORDS: Record<RecordType, RecordKind> = {
  A: {
    example: '192.0.2.1',
    ask: (resolver, name) => resolver.resolve4(name),
    normalize: (text) => (isIPv4(text) ? text : undefined),
  },
  AAAA: {
    example: '2001:db8::1',
    ask: (resolver, name) => resolver.resolve6(name),
    normalize: (text) => (isIPv6(text) && ipaddr.isValid(text) ? ipaddr.parse(text).toString() : undefined),
  },
  CAA: {
    example: '0 issue "letsencrypt.org"',
    // Node makes the tag a key of its own, beside `critical` and, in later versions, `type`.
    ask: async (resolver, name) =>
      (await resolver.resolveCaa(name)).flatMap(({ critical, ...rest }) =>
        Object.entries(rest)
          .filter(([tag]) => tag !== 'type')
          .map(([tag, value]) => `${critical} ${tag} "${value}"`),
      ),
    normalize: normalizeCaa,
  },
  CNAME: {
    example: 'www.example.com',
    // If the answer holds only records of other types, Node gives the name itself as its alias.
    ask: async (resolver, name) =>
      (await resolver.resolveCname(name)).filter((alias) => oneName(alias) !== oneName(name)),
    normalize: oneName,
  },
  MX: {
    example: '10 mail.example.com',
    ask: async (resolver, name) =>
      (await resolver.resolveMx(name)).map(({ priority, exchange }) => `${priority} ${orRoot(exchange)}`),
    normalize: words(/^(\d+ )?\S+$/),
    abbreviates: (expected, record) => record.endsWith(` ${expected}`),
  },
  NS: { example: 'ns1.example.com', ask: (resolver, name) => resolver.resolveNs(name), normalize: oneName },
  PTR: {
    example: 'host.example.com',
    ask: (resolver, name) => resolver.resolvePtr(name),
    normalize: oneName,
  },
  SOA: {
    example: 'ns1.example.com hostmaster.example.com',
    async ask(resolver, name) {
      const { nsname, hostmaster, serial, refresh, retry, expire, minttl } = await resolver.resolveSoa(name);
      return [[orRoot(nsname), orRoot(hostmaster), serial, refresh, retry, expire, minttl].join(' ')];
    },
    normalize: words(/^\S+( \S+( \d+){0,5})?$/),
    abbreviates: (expected, record) => record.startsWith(`${expected} `),
  },
  SRV: {
    example: '10 5 5060 sip.example.com',
    ask: async (resolver, name) =>
      (await resolver.resolveSrv(name)).map((record) =>
        [record.priority, record.weight, record.port, orRoot(record.name)].join(' '),
      ),
    normalize: words(/^(\d+ ){3}\S+$/),
  },
  TXT: {
    example: 'v=spf1 -all',
    ask: async (resolver, name) => (await resolver.resolveTxt(name)).map((chunks) => asUtf8(chunks.join(''))),
    normalize: (text) => unquote(text.trim()),
  },
};
