import { isRecord } from '../../core/collections';
import { quote } from '../../core/text';
import { addressesIn, renaming, type ChannelReader } from '../channels';
import { Entry } from '../entry';
import { keyOf, refuse, type Plan, type Settings } from '../plan';
import { describeVariables, withoutEscapes } from './values';

function emailOf(config: Entry): Settings {
  const from = addressesIn(config.text('from'))[0];
  return {
    type: 'email',
    to: addressesIn(config.text('to')),
    from,
    host: config.text('host'),
    port: config.text('port'),
    username: config.has('password') ? (config.text('username') ?? from) : undefined,
    password: config.text('password'),
    verifyCertificate: !config.child('client').flag('insecure'),
  };
}

const byWebhook = (type: string): ChannelReader => renaming(type, { url: 'webhook-url' });

const READERS = new Map<string, ChannelReader>([
  ['email', emailOf],
  ['slack', byWebhook('slack')],
  ['discord', byWebhook('discord')],
  ['googlechat', byWebhook('googlechat')],
  ['teams-workflows', byWebhook('teams')],
  ['mattermost', renaming('mattermost', { url: 'webhook-url', channel: 'channel' })],
  ['gotify', renaming('gotify', { url: 'server-url', token: 'token' })],
  ['ntfy', renaming('ntfy', { apiUrl: 'url', topic: 'topic', token: 'token' })],
  ['pagerduty', renaming('pagerduty', { routingKey: 'integration-key' })],
  ['pushover', renaming('pushover', { token: 'application-token', user: 'user-key', device: 'device' })],
  [
    'telegram',
    renaming('telegram', { token: 'token', chatId: 'id', topicId: 'topic-id', apiUrl: 'api-url' }),
  ],
  ['twilio', renaming('twilio', { accountSid: 'sid', token: 'token', from: 'from', to: 'to' })],
  [
    'matrix',
    (config) => ({
      type: 'matrix',
      url: config.text('server-url') ?? 'https://matrix-client.matrix.org',
      token: config.text('access-token'),
      roomId: config.text('internal-room-id'),
    }),
  ],
]);

function overlay(...entries: (Entry | undefined)[]): Entry {
  return new Entry(
    Object.fromEntries(entries.flatMap((entry) => (isRecord(entry?.raw) ? Object.entries(entry.raw) : []))),
  );
}

/** Gatus has one provider of each type, which a group or an alert may override. Each variant becomes a channel. */
export class Providers {
  private readonly made = new Map<string, string | undefined>();

  constructor(
    private readonly plan: Plan,
    private readonly alerting: Entry,
  ) {}

  withDefaults(alert: Entry): Entry {
    return overlay(this.alerting.child(alert.label('type', '')).child('default-alert'), alert);
  }

  async addAll(): Promise<void> {
    for (const type of this.alerting.others([])) await this.channelFor(new Entry({ type }));
  }

  /** The key of the channel that `alert` goes to, if that is carried over. */
  async channelFor(alert: Entry, group?: string, endpointName?: string): Promise<string | undefined> {
    const type = alert.label('type', '');
    if (!this.alerting.has(type)) return undefined;
    const provider = this.alerting.child(type);
    const overrides = Array.isArray(provider.value('overrides')) ? provider.children('overrides') : [];
    const ofGroup = overrides.find((each) => group && each.value('group') === group);
    const config = overlay(provider, ofGroup, alert.child('provider-override'));
    const variant = keyOf(type, config.raw);
    if (this.made.has(variant)) return this.made.get(variant);

    const scope = alert.has('provider-override') ? endpointName : ofGroup && group;
    const name = scope ? `${type} (${scope})` : type;
    const key = await this.plan.attempt(name, (note) => {
      const read =
        READERS.get(type) ?? refuse(`Perseid has no channel that works as Gatus's ${quote(type)} does`);
      const { entry, variables } = withoutEscapes(
        overlay(config, new Entry({ overrides: null, 'default-alert': null })),
      );
      if (variables.length > 0) refuse(describeVariables(variables));
      return this.plan.addChannel({ ...read(entry, note), name });
    });
    this.made.set(variant, key);
    return key;
  }
}
