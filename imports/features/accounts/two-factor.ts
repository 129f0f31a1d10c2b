import { randomBytes } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import { hashToken } from '../../api/callers';
import type { UserDocument } from '../../db/documents/accounts';
import type { Store } from '../../db/store';

const RECOVERY_CODES = 10;

export function newSecret(): string {
  return new Secret({ size: 20 }).base32;
}

export function authenticatorUri(secret: string, username: string): string {
  return new TOTP({ secret, issuer: 'Perseid', label: username }).toString();
}

function tidy(code: string): string {
  return code.replace(/[\s-]/g, '').toLowerCase();
}

/** The 30-second step that `code` belongs to. The steps before and after count too, for a clock that is a little off. */
export function stepOf(secret: string, code: string, timestamp = Date.now()): number | undefined {
  if (!/^\d{6}$/.test(tidy(code))) return undefined;
  const totp = new TOTP({ secret });
  const offset = totp.validate({ token: tidy(code), window: 1, timestamp });
  return offset === null ? undefined : totp.counter({ timestamp }) + offset;
}

export function newRecoveryCodes(): { codes: string[]; hashes: string[] } {
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    randomBytes(10)
      .toString('hex')
      .replace(/(.{5})(?=.)/g, '$1-'),
  );
  return { codes, hashes: codes.map((code) => hashToken(tidy(code))) };
}

/** Whether `code` is the authenticator's or a recovery code. Either works once, even if two requests bring it together. */
export async function spendCode(
  { _id, services }: UserDocument,
  code: string,
  { users }: Store,
): Promise<boolean> {
  const step = services?.twoFactor && stepOf(services.twoFactor.secret, code);
  const recovery = { 'services.twoFactor.recoveryHashes': hashToken(tidy(code)) };
  const { matchedCount } = await (step
    ? users.updateOne(
        { _id, 'services.twoFactor.lastStep': { $lt: step } },
        { $set: { 'services.twoFactor.lastStep': step } },
      )
    : users.updateOne({ _id, ...recovery }, { $pull: recovery }));
  return matchedCount === 1;
}
