import { only } from '../../only';

/** meteor-rpc imports this on the server too, but uses it only in the browser. */
export const Tracker = only('Tracker', {});
