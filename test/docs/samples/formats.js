// Files, messages and errors, each given to the code that reads it or compared with what the code writes.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { Application } from 'portcullis';
import { createAminoConverters, encodeValue } from 'portcullis/client';
import { testAccount, TestChain } from 'portcullis/testing';
import { defaultShippedGenesis } from '../../../runtime/chain/shipped/genesis.ts';
import { RequestInitChain } from '../../../runtime/codec/schemas/abci.ts';
import { unpack } from '../../compatibility/archives.js';
import { deployInline, valueOf } from '../../support/modules.js';
import { expectShown, fill, runProgram } from '../running.js';

const { address } = testAccount('reader');
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

async function using(closable, work) {
  try {
    await work(closable);
  } finally {
    await closable.close();
  }
}

export const FORMATS = {
  async 'docs/authors/transfer.md#guards-and-handlers'(next, { a }) {
    const [transfer, defaults] = [a.module('transfer'), JSON.parse(next('json'))];
    expect(await transfer.query('settings')).to.deep.include(defaults);
    await valueOf(transfer.execute('configure', defaults, { signer: a.authority }));
  },

  async 'docs/operators/chain.md#genesis'(next) {
    const key = Buffer.alloc(32, 1);
    const text = fill(next('json'), { 'cosmos1…': address, '<Ed25519, in base64>': base64(key) });
    await using(Application.open(), (application) => {
      const request = { chainId: 'mine-1', time: { seconds: 1n }, appStateBytes: Buffer.from(text) };
      const { validators } = application.initChain(RequestInitChain.create(request));
      expect(validators.map(({ power }) => power)).to.eql([10n]);
    });
  },

  async 'docs/operators/chain.md#the-modules-section'(next) {
    const modules = JSON.parse(
      fill(next('json'), { 'cosmos1…': address, '9f86d081…': '9f86d081'.repeat(8) }),
    );
    const { transfer, applications } = defaultShippedGenesis();
    modules.transfer.code = transfer.code;
    modules.applications['ibc/forward'].code = applications['ibc/forward'].code;
    modules.deploy[0].code = 'export default {};';
    await using(await TestChain.create({ genesis: { modules } }), (chain) => {
      expect(chain.policy()).to.eql(modules.policy);
      expect(chain.module('oracle').info().admin).to.equal(address);
      expect(() => chain.module('ibc/gmp').info()).to.throw(/ibc\/gmp/);
    });
  },

  async 'docs/operators/export.md#a-state-too-large-for-cometbfts-genesis'(next, { c }) {
    const text = fill(next('jsonl'), {
      'cosmos1…': address,
      '<key in base64>': base64('a key'),
      '<value in base64>': base64('a value'),
    });
    writeFileSync('genesis-state.jsonl', text);
    const { genesis, ...options } = c.exportGenesis();
    const stateFile = { sha256: createHash('sha256').update(text).digest('hex') };
    const genesisStateFile = resolve('genesis-state.jsonl');
    const chain = await TestChain.create({
      ...options,
      genesis: { ...genesis, stateFile },
      genesisStateFile,
    });
    await using(chain, async () => {
      expect(chain.balance(address)).to.equal(5n);
      expect(base64(await chain.read('moduledata', 'a key'))).to.equal(base64('a value'));
    });
  },

  async 'docs/operators/grants.md#one-module-and-method'(next, { a }) {
    await deployInline(a, 'game', 'execute: { move() {} }');
    const [granter, grantee] = a.accounts.map((account) => account.address);
    const { registry, message } = await runProgram(
      next('ts'),
      { granter, grantee },
      { result: '{ registry, message }' },
    );
    await valueOf(a.submit([registry.encodeAsAny(message)]));
    async function move(amount) {
      const value = { sender: granter, module: 'game', method: 'move', funds: [{ denom: 'stake', amount }] };
      const msgs = [registry.encodeAsAny({ typeUrl: '/portcullis.module.v1.MsgExecute', value })];
      const carrier = { typeUrl: '/cosmos.authz.v1beta1.MsgExec', value: { grantee, msgs } };
      return (await a.submit([carrier], { signer: a.accounts[1] })).ok;
    }
    expect([await move('11'), await move('10')]).to.eql([false, true]);
  },

  'docs/operators/signing.md#a-modules-argument'(next) {
    const { aminoType: type, toAmino } = createAminoConverters()['/portcullis.module.v1.MsgExecute'];
    const args = encodeValue({ to: 'bob', amount: 5n });
    const value = toAmino({ sender: 'cosmos1…', module: 'token', method: 'send', args });
    expect(JSON.parse(next('json'))).to.eql({ type, value });
  },

  async 'docs/operators/upgrades.md#rules'(next) {
    const directory = join(unpack('0.1.0.tar.gz').folder, 'home', 'data', 'application');
    const checking = using(Application.open({ directory }), (application) => application.checkRelease());
    expectShown(await checking.catch(({ message }) => message), next('text'));
  },
};
