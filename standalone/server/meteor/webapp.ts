import express from 'express';
import { only } from '../../only';
import { handlers, httpServer, listeningHooks } from '../state';

export const WebApp = only('WebApp', {
  express,
  handlers,
  httpServer,
  onListening: (hook: () => void) => void listeningHooks.push(hook),
});

/** The page has no inline script in any case. */
export const WebAppInternals = only('WebAppInternals', { setInlineScriptsAllowed: () => {} });
