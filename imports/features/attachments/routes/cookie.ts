// A link or an <img> cannot send a Bearer token, so the browser trades its token for a cookie that only downloads take.
// The cookie is the token, encrypted: it dies with the sign-in, and is of no use on any other route.
import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import type { Request, Response } from 'express';
import type { Services } from '../../../api/services';
import { DAY } from '../../../core/duration';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function scopeOf({ links }: Services): { name: string; path: string; secure: boolean } {
  const { port, pathname, protocol } = new URL(links.to('api', 'attachments'));
  // Browsers share cookies among the ports of a host.
  return { name: `perseid-downloads${port}`, path: pathname, secure: protocol === 'https:' };
}

async function keyOf({ store }: Services): Promise<Buffer> {
  const secret = (await store.meta.findOne({ _id: 'signing' }))?.secret;
  if (!secret) throw new Error('The database has no signing key');
  return createHmac('sha256', secret).update('download cookie').digest();
}

export async function setDownloadCookie(
  response: Response,
  token: string,
  services: Services,
): Promise<void> {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, await keyOf(services), nonce);
  const sealed = Buffer.concat([nonce, cipher.update(token), cipher.final(), cipher.getAuthTag()]);
  const { name, ...scope } = scopeOf(services);
  // Lax, so that a link in a mail or a chat opens.
  response.cookie(name, sealed.toString('base64url'), {
    ...scope,
    httpOnly: true,
    sameSite: 'lax',
    maxAge: 30 * DAY,
  });
}

export async function tokenOfCookie(request: Request, services: Services): Promise<string | undefined> {
  const value = new RegExp(`(?:^|; *)${scopeOf(services).name}=([\\w-]+)`).exec(
    request.get('cookie') ?? '',
  )?.[1];
  if (!value) return undefined;
  const sealed = Buffer.from(value, 'base64url');
  const key = await keyOf(services);
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    return Buffer.concat([
      decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)),
      decipher.final(),
    ]).toString();
  } catch {
    return undefined;
  }
}
