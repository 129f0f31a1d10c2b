import express from 'express';
import { only } from '../../only';
import { clientFiles, handlers, httpServer, listeningHooks } from '../state';

export const WebApp = only('WebApp', {
  express,
  handlers,
  rawHandlers: handlers,
  httpServer,
  onListening: (hook: () => void) => void listeningHooks.push(hook),
});

export const WebAppInternals = only('WebAppInternals', {
  // The page has no inline script in any case.
  setInlineScriptsAllowed: () => {},
  staticFilesByArch: { 'web.browser': clientFiles },
});
