import { defineProbe } from '../probe';
import { judgeDns } from './judge';
import { observeDns } from './observe';
import { dnsSchema } from './schema';

export const dns = defineProbe({
  label: 'DNS record',
  schema: dnsSchema,
  target: ({ host, recordType }) => `${host} ${recordType}`,
  observe: observeDns,
  judge: judgeDns,
});
