/*
 * A sealed text is stored as bytes, which nothing that a user types can pass for:
 *   key id (8) | nonce (12) | tag (16) | length of the masked text (4) | masked text | AES-256-GCM of the whole text
 * The masked text is what remains if the key is lost, such as a URL without its password. The tag covers it too.
 */
import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { messageOf } from '../../core/errors';

const CIPHER = 'aes-256-gcm';
const [NONCE_AT, TAG_AT, LENGTH_AT, MASKED_AT] = [8, 20, 36, 40];

export const KEY = 'SECRETS_KEY';
export const OLD_KEY = 'SECRETS_KEY_OLD';
/** The document in `meta` that says which keys the database needs. */
export const KEYS = { _id: 'keys' } as const;

interface Key {
  id: string;
  forTexts: Buffer;
  forNonces: Buffer;
}

export class Sealed {
  constructor(readonly bytes: Buffer) {}

  /** The driver gives bytes as a `Binary`, and Meteor has its own copy of that class. */
  static from(value: unknown): Sealed | undefined {
    if (Buffer.isBuffer(value)) return new Sealed(value);
    const { _bsontype, buffer } = (value ?? {}) as { _bsontype?: unknown; buffer?: unknown };
    return _bsontype === 'Binary' && Buffer.isBuffer(buffer) ? new Sealed(buffer) : undefined;
  }

  get keyId(): string {
    return this.bytes.toString('hex', 0, NONCE_AT);
  }

  get maskedEnd(): number {
    return MASKED_AT + this.bytes.readUInt32BE(LENGTH_AT);
  }

  get masked(): string {
    return this.bytes.toString('utf8', MASKED_AT, this.maskedEnd);
  }
}

function deriveKey(material: Buffer): Key {
  const derive = (purpose: string, length = 32): Buffer =>
    Buffer.from(hkdfSync('sha256', material, '', `perseid ${purpose}`, length));
  return {
    id: derive('id', NONCE_AT).toString('hex'),
    forTexts: derive('texts'),
    forNonces: derive('nonces'),
  };
}

function readKey(name: string, env: NodeJS.ProcessEnv): Key | undefined {
  const [given, file] = [env[name], env[`${name}_FILE`]];
  if (given && file) throw new Error(`Set ${name} or ${name}_FILE, not both.`);
  if (!given && !file) return undefined;
  let text = given ?? '';
  try {
    // A key is ASCII, so the other bytes are a byte-order mark or the zeros of UTF-16.
    if (file) text = readFileSync(file, 'latin1').replace(/[^\t-~]/g, '');
  } catch (error) {
    throw new Error(`${name}_FILE cannot be read: ${messageOf(error)}`);
  }
  if (/^[\w+/-]{43}=?$/.test(text.trim())) return deriveKey(Buffer.from(text.trim(), 'base64'));
  const subject = file ? `The file at ${name}_FILE must hold` : `${name} must be`;
  throw new Error(`${subject} 32 bytes in base64. \`openssl rand -base64 32\` makes a key.`);
}

/** The key that seals, and perhaps the one before it, which only opens. */
export class Keyring {
  private constructor(
    private readonly key: Key,
    private readonly oldKey: Key | undefined,
  ) {}

  /** Gives nothing if no key is set. */
  static read(env: NodeJS.ProcessEnv): Keyring | undefined {
    const [key, oldKey] = [readKey(KEY, env), readKey(OLD_KEY, env)];
    if (oldKey && !key) throw new Error(`${OLD_KEY} is set, but ${KEY}, which is to replace it, is not.`);
    return key && new Keyring(key, oldKey);
  }

  get id(): string {
    return this.key.id;
  }

  has(keyId: string): boolean {
    return keyId === this.key.id || keyId === this.oldKey?.id;
  }

  /** With `isSearched`, the nonce follows from the content, so that a text always gives the same bytes and a query can find it. */
  seal(text: string, masked: string, isSearched = false): Buffer {
    const shown = Buffer.from(masked);
    const head = Buffer.alloc(MASKED_AT + shown.length);
    head.write(this.key.id, 'hex');
    head.writeUInt32BE(shown.length, LENGTH_AT);
    shown.copy(head, MASKED_AT);
    const nonce = (
      isSearched
        ? createHmac('sha256', this.key.forNonces).update(head).update(text).digest()
        : randomBytes(TAG_AT - NONCE_AT)
    ).subarray(0, TAG_AT - NONCE_AT);
    const cipher = createCipheriv(CIPHER, this.key.forTexts, nonce).setAAD(head.subarray(LENGTH_AT));
    const bytes = Buffer.concat([head, cipher.update(text, 'utf8'), cipher.final()]);
    nonce.copy(bytes, NONCE_AT);
    cipher.getAuthTag().copy(bytes, TAG_AT);
    return bytes;
  }

  /** Gives nothing if it has been changed since it was sealed. */
  open(sealed: Sealed): string | undefined {
    const { bytes, keyId } = sealed;
    const key = [this.key, this.oldKey].find((each) => each?.id === keyId);
    if (!key) return undefined;
    try {
      const decipher = createDecipheriv(CIPHER, key.forTexts, bytes.subarray(NONCE_AT, TAG_AT));
      decipher
        .setAuthTag(bytes.subarray(TAG_AT, LENGTH_AT))
        .setAAD(bytes.subarray(LENGTH_AT, sealed.maskedEnd));
      return Buffer.concat([decipher.update(bytes.subarray(sealed.maskedEnd)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }
}
