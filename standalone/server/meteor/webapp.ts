import path from 'node:path';
import express, { type NextFunction, type Request, type Response } from 'express';
import { only } from '../../only';
import { clientFiles, handlers, httpServer, listeningHooks } from '../state';

export const WebApp = only('WebApp', {
  express,
  handlers,
  httpServer,
  onListening: (hook: () => void) => void listeningHooks.push(hook),
});

export const WebAppInternals = only('WebAppInternals', {
  // The page has no inline script in any case.
  setInlineScriptsAllowed: () => {},
  staticFilesByArch: { 'web.browser': clientFiles },
  staticFilesMiddleware(_files: unknown, request: Request, response: Response, next: NextFunction): void {
    const file = clientFiles[request.path];
    if (file) response.type(path.extname(request.path)).end(file.content);
    else next();
  },
});
