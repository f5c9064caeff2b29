// One file for each key. The private key is sealed with AES-256-GCM under a key that scrypt derives from the
// password. The public key is in the clear, so that listing needs no password, and is authenticated with it.
// A multisig, or someone else's key, has a file with only the public key.
import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from 'node:crypto';
import { existsSync, linkSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { packKey, unpackKey, type PublicKey } from '../../chain/auth/keys.ts';
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { checkShape, parseJson } from '../../codec/json.ts';
import { fromJson, toJson } from '../../codec/protobuf-json.ts';
import { Any } from '../../codec/schemas/base.ts';
import { secp256k1PublicKey } from '../../codec/signatures.ts';
import { readTextFile } from '../../codec/text-file.ts';
import { makeDirectory, syncDirectory } from '../../store/disk/directories.ts';

const FORMAT = 1;
/** OWASP's figures for scrypt: 128 MiB for each guess. They are part of the format. */
const SCRYPT = { N: 2 ** 17, r: 8, p: 1, maxmem: 256 * 1024 * 1024 };
const CIPHER = 'aes-256-gcm';
const TAG = { authTagLength: 16 };
const MAX_FILE_BYTES = 16_384;
const MIN_PASSWORD_LENGTH = 8;
const NAME = /^\w[\w.-]{0,63}$/;

const bytes = (length: number): z.ZodType<Uint8Array> =>
  z
    .base64()
    .transform(fromBase64)
    .refine((value) => value.length === length, `must hold ${length} bytes`);
const KeyFile = z.strictObject({
  format: z.number(),
  publicKey: bytes(33),
  salt: bytes(16),
  nonce: bytes(12),
  sealed: bytes(32),
  tag: bytes(16),
});

const PublicKeyFile = z.strictObject({ format: z.number(), publicOnly: z.unknown() });

function deriveKey(password: string, salt: Uint8Array): Uint8Array {
  return scryptSync(password.normalize('NFKC'), salt, 32, SCRYPT);
}

export class Keystore {
  readonly #directory: string;

  constructor(directory: string) {
    this.#directory = directory;
  }

  names(): string[] {
    const files = existsSync(this.#directory) ? readdirSync(this.#directory) : [];
    return files
      .flatMap((file) => (file.endsWith('.json') ? [file.slice(0, -5)] : []))
      .filter((name) => NAME.test(name))
      .sort();
  }

  checkUnused(name: string): void {
    if (existsSync(this.#path(name)))
      fail('ALREADY_EXISTS', `there is already a key ${quote(name)} in ${this.#directory}`);
  }

  add(name: string, privateKey: Uint8Array, password: string): void {
    this.checkUnused(name);
    if (password.length < MIN_PASSWORD_LENGTH)
      fail('INVALID_ARGUMENT', `a password has at least ${MIN_PASSWORD_LENGTH} characters`);
    const [publicKey, salt, nonce] = [secp256k1PublicKey(privateKey), randomBytes(16), randomBytes(12)];
    const cipher = createCipheriv(CIPHER, deriveKey(password, salt), nonce, TAG).setAAD(publicKey);
    const sealed = Buffer.concat([cipher.update(privateKey), cipher.final()]);
    const parts = Object.entries({ publicKey, salt, nonce, sealed, tag: cipher.getAuthTag() });
    this.#write(name, Object.fromEntries(parts.map(([field, value]) => [field, toBase64(value)])));
  }

  addPublic(name: string, key: PublicKey): void {
    this.checkUnused(name);
    this.#write(name, { publicOnly: toJson(Any, packKey(key)) });
  }

  #write(name: string, fields: object): void {
    const file = { format: FORMAT, ...fields };
    makeDirectory(this.#directory, 0o700);
    // A link appears whole or not at all, and never replaces a key that was added meanwhile.
    const draft = `${this.#path(name)}.${process.pid}`;
    try {
      writeFileSync(draft, `${JSON.stringify(file, null, 2)}\n`, { mode: 0o600, flush: true });
      linkSync(draft, this.#path(name));
    } finally {
      rmSync(draft, { force: true });
    }
    syncDirectory(this.#directory);
  }

  publicKey(name: string): PublicKey {
    return this.#read(name).publicKey;
  }

  checkCanSign(name: string): void {
    this.#readSealed(name);
  }

  privateKey(name: string, password: string): Uint8Array {
    const { publicKey, salt, nonce, sealed, tag } = this.#readSealed(name);
    const decipher = createDecipheriv(CIPHER, deriveKey(password, salt), nonce, TAG)
      .setAAD(publicKey)
      .setAuthTag(tag);
    try {
      return Buffer.concat([decipher.update(sealed), decipher.final()]);
    } catch {
      return fail('UNAUTHORIZED', `the password of the key ${quote(name)} is wrong, or its file was changed`);
    }
  }

  delete(name: string): void {
    rmSync(this.#existingPath(name));
    syncDirectory(this.#directory);
  }

  #readSealed(name: string): z.infer<typeof KeyFile> {
    const file = this.#read(name);
    if ('sealed' in file) return file;
    const kind = file.publicKey instanceof Uint8Array ? 'only a public key' : 'a multisig';
    return fail(
      'INVALID_ARGUMENT',
      `${quote(name)} is ${kind}, and cannot sign here; use --generate-only, and see portcullis tx --help`,
    );
  }

  #read(name: string): z.infer<typeof KeyFile> | { publicKey: PublicKey } {
    const path = this.#existingPath(name);
    const json = parseJson(readTextFile(path, MAX_FILE_BYTES), path);
    const { format, publicOnly } = checkShape(z.looseObject({ format: z.number() }), json, path);
    if (format !== FORMAT)
      fail('NOT_SUPPORTED', `${path} has format ${format}, and this release reads format ${FORMAT}`);
    if (publicOnly === undefined) return checkShape(KeyFile, json, path);
    return { publicKey: unpackKey(fromJson(Any, checkShape(PublicKeyFile, json, path).publicOnly)) };
  }

  #existingPath(name: string): string {
    const path = this.#path(name);
    return existsSync(path)
      ? path
      : fail('NOT_FOUND', `there is no key ${quote(name)} in ${this.#directory}; see portcullis keys --help`);
  }

  #path(name: string): string {
    if (!NAME.test(name))
      fail('INVALID_ARGUMENT', `${quote(name)} is not a key's name: up to 64 letters, digits and _.-`);
    return join(this.#directory, `${name}.json`);
  }
}
