import { channelTypes } from '../../../imports/channels/channels';
import { listSecrets } from '../../../imports/core/secrets';
import { monitorTypes } from '../../../imports/probes/monitors';
import { documentsIn } from '../backup/support';
import { readFixture } from './fixtures';

const secretsIn = (things, types) =>
  Object.values(things).flatMap((each) => listSecrets(types.get(each.type ?? 'http').fields, each));

/** The secrets that a fixture holds as plain text. */
export function secretsOf(format) {
  const facts = readFixture(format, 'facts.json');
  const { config } = readFixture(format, 'answers.json');
  return [
    ...secretsIn(config.monitors, monitorTypes),
    ...secretsIn(config.channels, channelTypes),
    facts.twoFactorUser.secret,
    facts.ping.split('/').at(-1),
  ];
}

export async function secretsShownIn(backupFile, format) {
  const bytes = Buffer.concat(await documentsIn(backupFile));
  return secretsOf(format).filter((secret) => bytes.includes(secret));
}
