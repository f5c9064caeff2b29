// The fixture was written by the Cosmos SDK v0.54.0's own encoders and signers. Signatures are deterministic, so the same
// keys must give the same files here.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Keystore } from '../../runtime/cli/wallet/keystore.ts';
import { findAccount } from '../../runtime/cli/wallet/public-keys.ts';
import { keyFromMnemonic } from '../../runtime/cli/wallet/secrets.ts';
import { sign } from '../../runtime/cli/wallet/signatures.ts';
import { readTransaction, signatureToJson } from '../../runtime/cli/wallet/transaction-files.ts';
import { MsgSendCall } from '../../runtime/codec/schemas/gmp.ts';
import { CosmosTx } from '../../runtime/codec/schemas/interchain-accounts.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { refusal, runInProcess } from '../support/in-process.js';
import { scratchFolder } from '../support/scratch.js';

const SDK = JSON.parse(readFileSync(new URL('fixtures/sdk-transactions.json', import.meta.url), 'utf8'));
const PLACE = '--offline --chain-id test-1 --account-number 7 --sequence 4'.split(' ');

/** This chain has neither field. */
function withoutNewerFields(transaction) {
  const copy = structuredClone(transaction);
  delete copy.body.unordered;
  delete copy.body.timeout_timestamp;
  return copy;
}

describe('signing files without a node', () => {
  const folder = scratchFolder();
  const keys = join(folder, 'keys');
  let files = 0;
  function save(content) {
    const path = join(folder, `${files++}.json`);
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
    return path;
  }
  const run = (...words) => runInProcess(words, { PORTCULLIS_KEYS: keys, PORTCULLIS_MNEMONIC: SDK.mnemonic });
  const read = async (...words) => JSON.parse((await run(...words, '--json')).stdout);
  const withBody = (transaction, change) =>
    save({ ...transaction, body: { ...transaction.body, ...change } });
  const { multisig } = SDK;
  const [unsigned, shared, first, third] = [SDK.unsigned, multisig.unsigned, ...multisig.signatures].map(
    save,
  );
  const joinUp = (file, ...rest) => read('tx', 'multisign', file, 'council', ...PLACE, ...rest);

  before(async () => {
    const [own, second, last] = SDK.publicKeys;
    await run('keys', 'add', 'own', '--pubkey', JSON.stringify(own));
    await run(
      'keys',
      'add',
      'council',
      '--multisig',
      `own,${second.key},@${save(last)}`,
      '--multisig-threshold',
      2,
    );
  });

  it("makes the SDK's multisig key and address", async () => {
    expect(await read('keys', 'show', 'council', '--pubkey')).to.eql(multisig.publicKey);
    expect((await run('keys', 'list')).stdout).to.include(`council  ${multisig.address}  2 of 3\n`);
  });

  it('refuses a multisig that is not what was meant, or could never spend', async () => {
    const add = (members, threshold) =>
      refusal(run('keys', 'add', 'bad', '--multisig', members, '--multisig-threshold', threshold));
    await run('keys', 'add', 'outer', '--multisig', 'council,own', '--multisig-threshold', 1);
    expect(await add('council,outer,own', 1)).to.match(/there are 8 keys/);
    expect(await add('own,council', 3)).to.match(/cannot have the threshold 3/);
    expect(await add(`own,${SDK.publicKeys[0].key}`, 2)).to.match(/given twice/);
    expect(await add(`own,${Buffer.alloc(33, 1).toString('base64')}`, 2)).to.match(
      /not a compressed secp256k1 key/,
    );
    expect(await refusal(run('keys', 'add', 'bad', '--multisig', 'own'))).to.match(
      /give --multisig-threshold/,
    );
    expect(new Keystore(keys).names()).to.not.include('bad');
  });

  for (const mode of ['direct', 'amino-json']) {
    it(`signs in ${mode} as the SDK does, and only once`, async () => {
      const signed = await read('tx', 'sign', unsigned, ...PLACE, '--sign-mode', mode);
      expect(signed).to.eql(withoutNewerFields(SDK[mode]));
      expect(await refusal(run('tx', 'sign', save(signed), ...PLACE))).to.match(/--overwrite starts again/);
      expect(await read('tx', 'sign', save(SDK[mode]), ...PLACE, '--overwrite')).to.eql(
        withoutNewerFields(SDK.direct),
      );
    });
  }

  it("gives the SDK's signature of a member, and its joined transaction", async () => {
    for (const account of ['council', multisig.address])
      expect(await read('tx', 'sign', shared, ...PLACE, '--multisig', account)).to.eql(
        multisig.signatures[0],
      );
    const signed = await joinUp(shared, third, first);
    expect(signed).to.eql(withoutNewerFields(multisig.signed));
    const hash = createHash('sha256').update(multisig.bytes, 'base64').digest('hex').toUpperCase();
    expect((await read('tx', 'inspect', save(signed))).hash).to.equal(hash);
  });

  it('joins no more signatures than the threshold, and a multisig within another', async () => {
    const signatureOf = async (file, index) => {
      const signer = { chainId: 'test-1', accountNumber: 7n, sequence: 4n };
      const key = await keyFromMnemonic(SDK.mnemonic, index);
      return save(signatureToJson(sign(readTransaction(file), key, 'amino-json', signer), 4n));
    };
    const modeOf = (signed) => signed.auth_info.signer_infos[0].mode_info;
    expect(
      modeOf(await joinUp(shared, first, third, await signatureOf(shared, 1n))).multi.mode_infos,
    ).to.have.length(2);

    const { address } = await read(
      'keys',
      'add',
      'board',
      '--multisig',
      'council,own',
      '--multisig-threshold',
      2,
      '--nosort',
    );
    const file = withBody(SDK.unsigned, {
      messages: [{ ...SDK.unsigned.body.messages[0], from_address: address }],
    });
    const [own, other] = [await signatureOf(file, 0n), await signatureOf(file, 1n)];
    const inner = save(await joinUp(file, own, other, '--multisig', 'board'));
    const { mode_infos: modes } = modeOf(
      await read('tx', 'multisign', file, 'board', own, inner, ...PLACE),
    ).multi;
    expect(modes.map(Object.keys)).to.eql([['multi'], ['single']]);
  });

  it('names the signature that will not do', async () => {
    const altered = withBody(multisig.unsigned, { memo: 'another' });
    expect(await refusal(joinUp(altered, first, third))).to.include(
      `${first}: the signature is not of this transaction`,
    );
    expect(await refusal(joinUp(shared, first, third, '--sequence', 5))).to.match(
      /not of this .* sequence 5/,
    );
    expect(await refusal(joinUp(shared, first, first))).to.match(/needs 2 signatures, and has 1/);
    expect(await refusal(joinUp(shared, first, shared))).to.match(/is a transaction, and not a member's/);
    const stranger = {
      signatures: [{ ...multisig.signatures[0].signatures[0], public_key: multisig.publicKey }],
    };
    expect(await refusal(joinUp(shared, first, save(stranger)))).to.match(/not a member of "council"/);
  });

  it('refuses to sign blindly, and to overwrite a file', async () => {
    const attempt = (file, ...rest) => refusal(run('tx', 'sign', file, ...PLACE, ...rest));
    expect(await attempt(shared)).to.match(/not this account's to sign/);
    expect(await attempt(withBody(SDK.unsigned, { unordered: true }))).to.match(/neither unordered/);
    expect(await attempt(withBody(SDK.unsigned, { timeout_timestamp: '2030-01-01T00:00:00Z' }))).to.match(
      /timeout_timestamp/,
    );
    expect(await attempt(withBody(SDK.unsigned, { messages: [{ '@type': '/other.Msg' }] }))).to.match(
      /unknown type/,
    );
    const extension = { extension_options: SDK.unsigned.body.messages };
    expect(await attempt(withBody(SDK.unsigned, extension))).to.match(/nor extension options/);
    await run('keys', 'add', 'others', '--multisig', SDK.publicKeys[1].key, '--multisig-threshold', 1);
    expect(await attempt(shared, '--multisig', 'others')).to.match(/not a member of "others"/);
    expect(await attempt(unsigned, '--output-document', shared)).to.match(/exists already/);
    expect(await refusal(run('tx', 'sign', unsigned, ...PLACE.slice(0, -2)))).to.match(/--offline needs/);
  });

  it('shows what is signed, with arguments as text and no forged line', async () => {
    const signer = SDK.unsigned.body.messages[0].from_address;
    const args = Buffer.from(encodeUserValue({ to: 'b\u043eb', amount: 5n })).toString('base64');
    const msgs = [
      { '@type': '/portcullis.module.v1.MsgExecute', module: 'token', method: 'send\nfee: none', args },
      { '@type': '/portcullis.module.v1.MsgStoreCode', code: 'abc' },
    ];
    const file = withBody(SDK.unsigned, {
      messages: [{ '@type': '/cosmos.authz.v1beta1.MsgExec', grantee: signer, msgs }],
    });
    const lines = (await run('tx', 'sign', file, ...PLACE)).stderr.split('\n').map((line) => line.trim());
    expect(lines).to.include.members([
      'method: "send\\nfee: none"',
      "args: {to: 'b\\u{43e}b', amount: 5n}",
      'code: with the hash ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
      'fee: 50stake, for 200000 gas',
      `fee granter: ${SDK.unsigned.auth_info.fee.granter}`,
      'memo: "caf\\u00e9 <&>"',
      'timeout height: 900',
      `signing for ${signer} on test-1: account number 7, sequence 4, direct`,
    ]);
  });

  it("shows the messages in a call of another chain's account", async () => {
    const [inner] = readTransaction(unsigned).body.messages;
    const payload = Buffer.from(CosmosTx.encode({ messages: [inner] })).toString('base64');
    const file = withBody(SDK.unsigned, { messages: [{ '@type': MsgSendCall.typeUrl, payload }] });
    expect((await run('tx', 'inspect', file)).stdout).to.include(`  payload:\n    ${inner.typeUrl}\n`);
  });

  it('grants no message that could cost the granter anything, unless that is confirmed', async () => {
    for (const type of ['MsgSend', 'MsgDeploy', 'MsgSignalFlow', 'MsgSendPacket', 'MsgSendTx', 'MsgSetAdmin'])
      expect(await refusal(run('grant', 'message', 'own', type, '--node', 'none')), type).to.match(
        /add --yes/,
      );
    expect(await refusal(run('grant', 'message', 'own', 'MsgPause', '--node', 'none'))).to.match(/https URL/);
  });

  it('takes an address for itself, even if a key has that name', async () => {
    await run('keys', 'add', multisig.address, '--pubkey', SDK.publicKeys[1].key);
    expect(findAccount(multisig.address, keys, 'cosmos').address).to.equal(multisig.address);
  });
});
