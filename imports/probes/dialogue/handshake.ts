import { setImmediate as nextTurn } from 'node:timers/promises';
import { secure } from '../network/secure';

/**
 * `secure`, settling a turn later. Node reports a finished handshake from inside OpenSSL, and a check
 * that closed its sockets right then would free what OpenSSL is still using, and crash the process.
 */
export const shakeHands: typeof secure = (...parameters) => secure(...parameters).finally(() => nextTurn());
