import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import express, { type ErrorRequestHandler, type Router } from 'express';
import { WebSocketServer } from 'ws';
import { WebAppInternals } from './meteor/webapp';
import { Session } from './session';
import {
  clientFiles,
  handlers,
  httpServer,
  listeningHooks,
  pathPrefix,
  projectRoot,
  rootUrl,
  socketOptions,
  startupHooks,
} from './state';
import { createUserIndexes } from './users';

/** What Meteor's static-html makes of client/main.html. */
function renderPage(assets: string[]): string {
  const entry = (extension: string): string =>
    `${pathPrefix}/assets/${assets.find((name) => name.startsWith('main.') && name.endsWith(extension))}`;
  const configuration = JSON.stringify({ ROOT_URL: rootUrl.href, ROOT_URL_PATH_PREFIX: pathPrefix });
  const head = `<link rel="stylesheet" href="${entry('.css')}">
<script id="runtime-config" type="application/json">${configuration}</script>
<script defer src="${entry('.js')}"></script>`;
  const source = fs.readFileSync(path.join(projectRoot, 'client', 'main.html'), 'utf8');
  return `<!doctype html>\n<html>\n${source.replace('</head>', () => `${head}</head>`)}</html>\n`;
}

/** The files are held in memory, so a build by another command cannot pull them from under a running server. */
function serveClient(folder: string): Router {
  const names = fs.readdirSync(folder);
  for (const name of names)
    clientFiles[`/assets/${name}`] = { content: fs.readFileSync(path.join(folder, name)) };
  const page = renderPage(names);
  const router = express.Router();
  router.use((...parameters) => WebAppInternals.staticFilesMiddleware(clientFiles, ...parameters));
  router.get('/assets/:name', (_request, response) => void response.sendStatus(404));
  return router.get(
    '/{*path}',
    (_request, response) => void response.set('cache-control', 'no-cache').send(page),
  );
}

/** Express would answer a malformed path with a stack trace. */
const answerError: ErrorRequestHandler = (error: { status?: number }, _request, response, _next) => {
  if (!error.status) console.error(error);
  response.sendStatus(error.status ?? 500);
};

/** Runs the app's start-up hooks, then serves its routes, DDP and, if a folder is given, the client. */
export async function serve(clientFolder?: string): Promise<void> {
  for (const hook of startupHooks) await hook();
  // Only now, since the app may refuse the database.
  await createUserIndexes();

  const app = express().disable('x-powered-by');
  app.use(pathPrefix || '/', handlers, ...(clientFolder ? [serveClient(clientFolder)] : []), answerError);
  httpServer.on('request', app).on('upgrade', (request, socket, head) => {
    const options = { noServer: true, path: `${pathPrefix}/websocket`, maxPayload: socketOptions.maxLength };
    new WebSocketServer(options).handleUpgrade(
      request,
      socket,
      head,
      (opened) => new Session(opened, request),
    );
  });
  await once(httpServer.listen(Number(process.env.PORT), process.env.BIND_IP), 'listening');
  for (const hook of listeningHooks) hook();
}
