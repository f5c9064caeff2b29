// Passwords and mnemonics never come from the command line, which other users of the machine can read.
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { Bip39, EnglishMnemonic, Random, Slip10, Slip10Curve, stringToPath } from '@cosmjs/crypto';
import { fail } from '../../codec/errors.ts';
import { decodeTextFile, readTextFile } from '../../codec/text-file.ts';
import { UsageError } from '../output.ts';

const MAX_FILE_BYTES = 4096;

async function askWithoutEcho(prompt: string): Promise<string> {
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  process.stderr.write(prompt);
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

/** From a file, from PORTCULLIS_PASSWORD, or from the terminal, where a new one is asked for twice. */
export async function readPassword(
  passwordFile: string | undefined,
  purpose: 'new' | 'existing',
): Promise<string> {
  if (passwordFile !== undefined) return readTextFile(passwordFile, MAX_FILE_BYTES).replace(/\r?\n$/, '');
  if (process.env.PORTCULLIS_PASSWORD !== undefined) return process.env.PORTCULLIS_PASSWORD;
  if (!process.stdin.isTTY)
    throw new UsageError('a password is needed: give --password-file, or set PORTCULLIS_PASSWORD');
  const password = await askWithoutEcho('Password: ');
  if (purpose === 'new' && password !== (await askWithoutEcho('Password again: ')))
    throw new UsageError('the passwords differ');
  return password;
}

export async function readMnemonic(
  input: AsyncIterable<Buffer> & { readonly isTTY?: boolean } = process.stdin,
): Promise<string> {
  if (input.isTTY) return askWithoutEcho('Mnemonic: ');
  let bytes = Buffer.alloc(0);
  for await (const chunk of input) if ((bytes = Buffer.concat([bytes, chunk])).length > MAX_FILE_BYTES) break;
  return decodeTextFile(bytes, 'the input', MAX_FILE_BYTES);
}

/** Twenty-four words. */
export function createMnemonic(): string {
  return Bip39.encode(Random.getBytes(32)).toString();
}

/** The key that Cosmos wallets derive. */
export async function keyFromMnemonic(words: string, index = 0n): Promise<Uint8Array> {
  if (index >= 2n ** 31n) throw new UsageError('an address index is below 2147483648');
  let mnemonic;
  try {
    mnemonic = new EnglishMnemonic(words.trim().toLowerCase().split(/\s+/).join(' '));
  } catch {
    // The library's message may quote a word of the secret.
    fail(
      'INVALID_ARGUMENT',
      'that is not a BIP-39 mnemonic: 12 to 24 English words, of which one may be mistyped',
    );
  }
  const seed = await Bip39.mnemonicToSeed(mnemonic);
  return Slip10.derivePath(Slip10Curve.Secp256k1, seed, stringToPath(`m/44'/118'/0'/0/${index}`)).privkey;
}
