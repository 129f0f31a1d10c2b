import type { MeteorError } from '../protocol';
import { callAsync, connectHooks, runtimeConfig } from './connection';
import { Reactive } from './reactive';

/** Meteor's own keys, so a sign-in outlasts a change of runtime. */
const suffix = runtimeConfig.ROOT_URL_PATH_PREFIX && `:${runtimeConfig.ROOT_URL_PATH_PREFIX}:`;
const KEYS = {
  id: `Meteor.userId${suffix}`,
  token: `Meteor.loginToken${suffix}`,
  tokenExpires: `Meteor.loginTokenExpires${suffix}`,
};

type Login = Record<keyof typeof KEYS, unknown>;
type Callback = (error?: MeteorError) => void;

export const userId = new Reactive(localStorage.getItem(KEYS.id));

function remember(login?: Login): void {
  for (const name of ['id', 'token', 'tokenExpires'] as const) {
    if (login) localStorage.setItem(KEYS[name], String(login[name]));
    else localStorage.removeItem(KEYS[name]);
  }
  userId.set(login ? String(login.id) : null);
}

async function login(options: object): Promise<void> {
  remember((await callAsync('login', options)) as Login);
}

export const storedToken = (): string | null => localStorage.getItem(KEYS.token);

function resume(): void {
  const token = storedToken();
  if (token) login({ resume: token }).catch(() => remember());
  else userId.set(null);
}

export function loginWithToken(token: string, callback: Callback): void {
  login({ resume: token }).then(() => callback(), callback);
}

export function logout(): void {
  void callAsync('logout').then(() => remember());
}

connectHooks.push(resume);
addEventListener('storage', ({ key }) => key === KEYS.token && resume());
