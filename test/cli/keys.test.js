import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect } from 'chai';
import { Keystore } from '../../runtime/cli/wallet/keystore.ts';
import { createMnemonic, keyFromMnemonic, readMnemonic } from '../../runtime/cli/wallet/secrets.ts';
import { DirectSecp256k1HdWallet, DirectSecp256k1Wallet, makeCosmoshubPath } from '@cosmjs/proto-signing';
import { expectFailure, expectRejection } from '../support/errors.js';
import { scratchFolder } from '../support/scratch.js';

describe('the keystore', () => {
  const privateKey = Buffer.alloc(32, 7);
  let directory, keystore;
  before(() => {
    directory = join(scratchFolder(), 'keys');
    keystore = new Keystore(directory);
    keystore.add('alice', privateKey, 'passw\u00f6rter');
  });

  const stored = () => JSON.parse(readFileSync(join(directory, 'alice.json'), 'utf8'));

  it('keeps a key sealed, in a file that only its owner can read', () => {
    expect(readdirSync(directory)).to.eql(['alice.json']);
    expect([directory, join(directory, 'alice.json')].map((path) => statSync(path).mode & 0o777)).to.eql([
      0o700, 0o600,
    ]);
    expect(JSON.stringify(stored())).to.not.include(privateKey.toString('base64'));
  });

  it('opens it with its password, however the keyboard composes that, and with no other', () => {
    expect(keystore.privateKey('alice', 'passwo\u0308rter')).to.eql(privateKey);
    expectFailure(() => keystore.privateKey('alice', 'passworter'), 'UNAUTHORIZED');
  });

  it('notices a public key that was swapped, and a later format', () => {
    const path = join(directory, 'copy.json');
    writeFileSync(path, JSON.stringify({ ...stored(), publicKey: Buffer.alloc(33, 2).toString('base64') }));
    expectFailure(() => keystore.privateKey('copy', 'passw\u00f6rter'), 'UNAUTHORIZED');
    writeFileSync(path, JSON.stringify({ format: 2 }));
    expectFailure(() => keystore.publicKey('copy'), 'NOT_SUPPORTED');
    keystore.delete('copy');
    expect(keystore.names()).to.eql(['alice']);
  });

  it('never replaces a key, leaves its directory, or takes a short password', () => {
    expectFailure(() => keystore.add('alice', Buffer.alloc(32, 8), 'long enough'), 'ALREADY_EXISTS');
    expectFailure(() => keystore.add('../alice', privateKey, 'long enough'), 'INVALID_ARGUMENT', /name/);
    expectFailure(() => keystore.add('bob', privateKey, 'short'), 'INVALID_ARGUMENT', /password/);
    expectFailure(() => keystore.delete('bob'), 'NOT_FOUND');
  });
});

describe('a mnemonic', () => {
  it('gives the key that a CosmJS wallet does, whatever its spacing', async () => {
    const words = createMnemonic();
    const theirs = await DirectSecp256k1HdWallet.fromMnemonic(words, { hdPaths: [makeCosmoshubPath(3)] });
    const ours = await DirectSecp256k1Wallet.fromKey(
      await keyFromMnemonic(` ${words.replaceAll(' ', '\r\n')}\n`, 3n),
    );
    expect(await ours.getAccounts()).to.eql(await theirs.getAccounts());
  });

  it('that is mistyped is refused without being quoted', async () => {
    const error = await expectRejection(keyFromMnemonic(`${'abandon '.repeat(11)}abuot`), 'INVALID_ARGUMENT');
    expect(error.message).to.not.match(/abandon|abuot/);
  });

  it('is read from a file that was saved as UTF-16, and not without end', async () => {
    const saved = Readable.from([Buffer.from('\ufeffzoo zoo\r\n', 'utf16le')]);
    expect(await readMnemonic(saved)).to.equal('zoo zoo\n');
    await expectRejection(readMnemonic(Readable.from(Array(99).fill(Buffer.alloc(99)))), 'LIMIT');
  });
});
