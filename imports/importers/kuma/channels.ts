import { quote } from '../../core/text';
import { Entry } from '../entry';
import { headersOf } from '../headers';
import { refuse, type Note, type Plan, type Settings } from '../plan';
import { addressesIn, renaming, type ChannelReader } from '../channels';

/** Settings that change where a message goes or whom it wakes. The rest only change how it looks. */
const LOST = new Map([
  ['slackchannel', "Messages go to the webhook's own channel, not to the one that was named"],
  ['slackchannelnotify', 'Messages do not mention @channel'],
  ['discordPrefixMessage', 'Messages do not start with its prefix, so a mention in that is lost'],
  ['smtpBCC', 'Its BCC recipients become ordinary ones, whom the others can see'],
  ['smtpDkimDomain', 'Mail is not signed with DKIM'],
  ['ntfyCall', 'No phone call is made'],
  ['twilioMessagingServiceSID', 'Messages are sent from its number, not through the messaging service'],
]);
const TEMPLATES = /^custom(Body|Subject)$|Use(Message)?Template$/;

function webhookOf(config: Entry, note: Note): Settings {
  if (config.text('httpMethod')?.toLowerCase() === 'get')
    refuse("It is called with GET, and Perseid's webhooks use POST");
  note("The receiver gets Perseid's JSON, not the body that Uptime Kuma sent. A template can change that.");
  return {
    type: 'webhook',
    url: config.text('webhookURL'),
    headers: headersOf(config.json('webhookAdditionalHeaders'), note),
  };
}

function emailOf(config: Entry): Settings {
  return {
    type: 'email',
    to: ['smtpTo', 'smtpCC', 'smtpBCC'].flatMap((name) => addressesIn(config.text(name))),
    from: addressesIn(config.text('smtpFrom'))[0],
    host: config.text('smtpHost'),
    port: config.number('smtpPort'),
    security: config.flag('smtpSecure') ? 'tls' : config.flag('smtpIgnoreSTARTTLS') ? 'none' : 'auto',
    username: config.text('smtpUsername'),
    password: config.text('smtpPassword'),
    verifyCertificate: !config.flag('smtpIgnoreTLSError'),
  };
}

function discordOf(config: Entry): Settings {
  const kind = config.text('discordChannelType');
  if (kind === 'createNewForumPost') refuse('It opens forum posts, which Perseid cannot do');
  const url = config.text('discordWebhookUrl') ?? '';
  const thread = `${url.includes('?') ? '&' : '?'}thread_id=${config.text('threadId')}`;
  return { type: 'discord', url: kind === 'postToThread' ? url + thread : url };
}

/** ntfy takes a user name and a password in the server's URL. */
function ntfyOf(config: Entry): Settings {
  const method = config.text('ntfyAuthenticationMethod');
  const login = ['ntfyusername', 'ntfypassword'].map((name) => encodeURIComponent(config.text(name) ?? ''));
  const url = config.text('ntfyserverurl');
  return {
    type: 'ntfy',
    apiUrl: method === 'usernamePassword' ? url?.replace('://', `://${login.join(':')}@`) : url,
    topic: config.text('ntfytopic'),
    token: method === 'accessToken' ? config.text('ntfyaccesstoken') : undefined,
  };
}

function pagerDutyOf(config: Entry): Settings {
  const apiUrl = config.text('pagerdutyIntegrationUrl')?.replace(/\/v2\/enqueue\/?$/, '');
  return { type: 'pagerduty', routingKey: config.text('pagerdutyIntegrationKey'), apiUrl };
}

const READERS = new Map<string, ChannelReader>([
  ['webhook', webhookOf],
  ['smtp', emailOf],
  ['discord', discordOf],
  ['ntfy', ntfyOf],
  ['pagerduty', pagerDutyOf],
  ['slack', renaming('slack', { url: 'slackwebhookURL' })],
  ['teams', renaming('teams', { url: 'webhookUrl' })],
  ['googlechat', renaming('googlechat', { url: 'googleChatWebhookURL' })],
  ['gotify', renaming('gotify', { url: 'gotifyserverurl', token: 'gotifyapplicationToken' })],
  ['matrix', renaming('matrix', { url: 'homeserverUrl', token: 'accessToken', roomId: 'internalRoomId' })],
  ['mattermost', renaming('mattermost', { url: 'mattermostWebhookUrl', channel: 'mattermostchannel' })],
  [
    'pushover',
    renaming('pushover', { token: 'pushoverapptoken', user: 'pushoveruserkey', device: 'pushoverdevice' }),
  ],
  [
    'telegram',
    renaming('telegram', {
      token: 'telegramBotToken',
      chatId: 'telegramChatID',
      topicId: 'telegramMessageThreadID',
      apiUrl: 'telegramServerUrl',
    }),
  ],
  [
    'twilio',
    renaming('twilio', {
      accountSid: 'twilioAccountSID',
      token: 'twilioAuthToken',
      apiKeySid: 'twilioApiKey',
      from: 'twilioFromNumber',
      to: 'twilioToNumber',
    }),
  ],
]);

function channelOf(notification: Entry, note: Note): Settings {
  const config = new Entry(notification.json('config'));
  const type = config.text('type') ?? refuse('It has no type');
  if (type === 'apprise')
    refuse("It runs the Apprise program. Perseid's Apprise channel needs an Apprise API server.");
  const read = READERS.get(type.toLowerCase()) ?? refuse(`Perseid has no channel of the type ${quote(type)}`);
  // The form keeps the fields of a type that was chosen before.
  for (const [name, reason] of LOST)
    if (name.toLowerCase().startsWith(type.toLowerCase()) && config.value(name)) note(reason);
  if (config.others([]).some((name) => TEMPLATES.test(name) && config.value(name)))
    note("Messages have Perseid's wording, not its template");
  return { ...read(config, note), isDefault: notification.flag('isDefault') };
}

/** Gives the key of each channel by Kuma's id. */
export async function addChannels(plan: Plan, notifications: Entry[]): Promise<Map<string, string>> {
  const keys = new Map<string, string>();
  for (const [index, notification] of notifications.entries()) {
    const name = notification.label('name', `Notification ${index + 1}`);
    const key = await plan.attempt(name, (note) =>
      plan.addChannel({ ...channelOf(notification, note), name }),
    );
    if (key) keys.set(notification.label('id', ''), key);
  }
  return keys;
}
