import { redactUrl } from '../../core/secrets';
import { defineProbe } from '../probe';
import { judgeWebSocket } from './judge';
import { observeWebSocket } from './observe';
import { websocketSchema } from './schema';

export const websocket = defineProbe({
  label: 'WebSocket',
  schema: websocketSchema,
  target: (config) => redactUrl(config.url),
  observe: observeWebSocket,
  judge: judgeWebSocket,
});
