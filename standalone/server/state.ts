// What the app has registered, for the rest of the runtime to serve.
import { AsyncLocalStorage } from 'node:async_hooks';
import http from 'node:http';
import path from 'node:path';
import express from 'express';
import { MongoClient } from 'mongodb';
import type { Fields } from '../protocol';

export interface Connection {
  id: string;
  clientAddress: string | null;
  close(): void;
}

export interface Invocation {
  userId: string | null;
  connection: Connection;
  setUserId(userId: string | null): Promise<void>;
  unblock(): void;
}

export interface Subscription {
  userId: string | null;
  connection: Connection;
  added(collection: string, id: string, fields: Fields): void;
  changed(collection: string, id: string, fields: Fields): void;
  removed(collection: string, id: string): void;
  ready(): void;
  error(error: unknown): void;
  onStop(callback: () => void): void;
}

export type MethodHandler = (this: Invocation, ...parameters: unknown[]) => unknown;
export type PublishHandler = (this: Subscription, ...parameters: unknown[]) => unknown;

/** The bundle lies in .build/SOMETHING/. */
export const projectRoot = path.join(__dirname, '..', '..');
export const rootUrl = new URL(process.env.ROOT_URL ?? '');
export const pathPrefix = rootUrl.pathname.replace(/\/+$/, '');

export const mongoClient = new MongoClient(process.env.MONGO_URL ?? '', { ignoreUndefined: true });
export const httpServer = http.createServer();
export const handlers = express().disable('x-powered-by');
export const clientFiles: Record<string, { content: Buffer }> = {};
export const currentInvocation = new AsyncLocalStorage<Invocation>();

export const methods = new Map<string, MethodHandler>();
export const publications = new Map<string, PublishHandler>();
export const startupHooks: (() => unknown)[] = [];
export const socketHooks: ((socket: unknown) => void)[] = [];
export const socketOptions: { maxLength?: number } = {};
export const listeningHooks: (() => void)[] = [];
