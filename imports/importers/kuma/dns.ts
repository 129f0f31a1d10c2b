import { quote } from '../../core/text';
import { RECORDS, type RecordType } from '../../probes/dns/records';
import type { Entry } from '../entry';
import type { Note, Settings } from '../plan';

const MAX_DEPTH = 8;

/** The values of which a record must be one, if that is all that the conditions say. */
function alternativesOf(conditions: Entry[], depth = 0): (string | undefined)[] {
  return conditions.flatMap((condition, index) => {
    if (depth > MAX_DEPTH || (index > 0 && condition.text('andOr') !== 'or')) return undefined;
    if (condition.text('type') === 'group') return alternativesOf(condition.children('children'), depth + 1);
    const isEquality = condition.text('variable') === 'record' && condition.text('operator') === 'equals';
    return isEquality ? condition.text('value') : undefined;
  });
}

function describe(conditions: Entry[], depth = 0): string {
  const parts = conditions.map((condition, index) => {
    const lead = index > 0 ? `${condition.text('andOr')} ` : '';
    if (condition.text('type') === 'group')
      return `${lead}(${depth < MAX_DEPTH ? describe(condition.children('children'), depth + 1) : '…'})`;
    return lead + ['variable', 'operator', 'value'].map((name) => condition.text(name)).join(' ');
  });
  return parts.join(' ');
}

function expectationOf(conditions: Entry[], recordType: string, note: Note): Settings {
  if (conditions.length === 0) return {};
  const kind = Object.hasOwn(RECORDS, recordType) ? RECORDS[recordType as RecordType] : undefined;
  // Of a CAA record, Kuma compares the issuer alone.
  const expect = alternativesOf(conditions).map((value) =>
    value && recordType === 'CAA' ? `issue ${value}` : value,
  );
  if (expect.length === 0 || !expect.every((value) => value && kind?.normalize(value))) {
    note(`Its condition ${quote(describe(conditions), 300)} is not checked: any ${recordType} record passes`);
    return {};
  }
  if (expect.length > 1)
    note('Every record must be among the expected values, where for Kuma one was enough');
  return { expect, match: expect.length > 1 ? 'among' : 'includes' };
}

export function dnsOf(monitor: Entry, note: Note): Settings {
  const [resolver, ...spares] =
    monitor
      .text('dnsResolveServer')
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  if (spares.length > 0) note(`Only the first of its resolvers, ${resolver}, is asked`);
  const recordType = monitor.text('dnsResolveType')?.toUpperCase() ?? 'A';
  return {
    type: 'dns',
    host: monitor.text('hostname'),
    recordType,
    resolver,
    port: resolver && monitor.number('port'),
    ...expectationOf(monitor.children('conditions'), recordType, note),
  };
}
