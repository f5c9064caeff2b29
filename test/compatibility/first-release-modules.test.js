// Code that the first release deployed finds what it found then, on either engine, until it is upgraded.
import { expect } from 'chai';
import { standIn } from 'portcullis/testing';
import { Module } from '../../runtime/codec/schemas/module.ts';
import { chainFactory, valueOf } from '../support/modules.js';

const VOUCHER = 'ibc/27394FB092D2ECCD56123C74F36E4C1F926001CEADA9CA97EA622B25F41E5EB2';
const NAMES = ['Date.now', 'Math.random', 'Promise.resolve', 'self', 'global', 'atob', 'btoa'];
const code = `
  const now = typeof Date.now === 'function' ? Date.now : () => 7;
  export default {
    query: {
      now: () => now(),
      found: () => [${NAMES.map((name) => `typeof ${name}, typeof globalThis.${name}`)}],
      listed: () => ['now' in Date, 'self' in globalThis, 'atob' in globalThis],
    },
    transfer: { onReceived: (ctx, { memo }) => memo.includes('note') && ctx.store.set('note', memo) },
  };`;

/** The first release's records name no engine. */
function asOfFirstRelease(genesis, name) {
  const entry = genesis.exported.stores.module.find(([key]) => key === btoa(`module/${name}`));
  const record = { ...Module.decode(Buffer.from(entry[1], 'base64')), engine: '' };
  entry[1] = Buffer.from(Module.encode(record)).toString('base64');
}

describe('a module that the first release deployed', () => {
  const createChain = chainFactory();

  async function createOldChain() {
    const earlier = await createChain();
    for (const name of ['old', 'new']) await earlier.deploy({ name, code, signer: earlier.authority });
    const options = earlier.exportGenesis();
    asOfFirstRelease(options.genesis, 'old');
    return createChain(options);
  }

  it('lacks what its typeof guards found absent', async () => {
    const chain = await createOldChain();
    const [old, fresh] = [chain.module('old'), chain.module('new')];
    for (const engine of ['jit', 'interpreter']) {
      if (engine === 'interpreter') await chain.withdrawCode(old.info().codeHash);
      expect(old.info().engine).to.equal(engine);
      expect(await fresh.query('found')).not.to.include('undefined');
      expect(new Set(await old.query('found'))).to.eql(new Set(['undefined']));
      expect([await old.query('now'), await old.query('listed')]).to.eql([7, [false, false, false]]);
    }
    await valueOf(old.upgrade({ code, signer: chain.authority }));
    expect(await old.query('found')).to.eql(await fresh.query('found'));
  });

  it('does not refuse by a result of false', async () => {
    const chain = await createOldChain();
    const far = await standIn(chain, { port: 'transfer' });
    const answers = [];
    for (const module of ['old', 'new']) {
      const [receiver, memo] = [chain.module(module).address, JSON.stringify({ portcullis: { module } })];
      await far.send(JSON.stringify({ denom: 'uatom', amount: '5', sender: 'them', receiver, memo }));
      answers.push(chain.balance(receiver, VOUCHER));
    }
    expect(answers).to.eql([5n, 0n]);
  });
});
