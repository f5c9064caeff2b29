import { expect } from 'chai';
import {
  MsgUpdateValidators,
  QueryValidatorsRequest,
  Validators,
} from '../../runtime/codec/schemas/chain.ts';
import { MsgDeploy } from '../../runtime/codec/schemas/module.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { expectFailure } from '../support/errors.js';
import {
  alice,
  authority,
  bob,
  carol,
  codeOf,
  FUNDS,
  send,
  stake,
  START,
  useChains,
  validatorKey,
} from './support.js';

const RECHECK = 1;
const MIB = 1024 * 1024;

describe('the mempool', () => {
  const chains = useChains();

  it('takes an account’s transactions in order, without touching the committed state', () => {
    const chain = chains.start();
    const [first, second] = [0n, 1n].map((ahead) => chain.sign(send(alice, bob, 1), { ahead }));
    expect([second, first, first, second].map((tx) => codeOf(chain.check(tx)))).to.eql([
      'WRONG_SEQUENCE',
      'ok',
      'WRONG_SEQUENCE',
      'ok',
    ]);
    chain.block();
    expect(chain.account(alice).sequence).to.equal(0n);
  });

  it('keeps on a recheck only what a block left valid', () => {
    const chain = chains.start();
    const [first, second] = [0n, 1n].map((ahead) => chain.sign(send(alice, bob, 1), { ahead }));
    const expiring = chain.sign(send(bob, alice, 1), { by: [bob], timeoutHeight: chain.height + 1n });
    for (const tx of [first, second, expiring]) expect(codeOf(chain.check(tx))).to.equal('ok');
    chain.block([first]);
    expect([first, second, expiring].map((tx) => codeOf(chain.check(tx, RECHECK)))).to.eql([
      'WRONG_SEQUENCE',
      'ok',
      'TX_TIMEOUT_HEIGHT',
    ]);
  });

  it('counts the fees of the transactions that wait', () => {
    const chain = chains.start();
    const costly = (ahead) => chain.sign(send(alice, bob, 1), { ahead, fee: stake(FUNDS / 2n + 1n) });
    expect([0n, 1n].map((ahead) => codeOf(chain.check(costly(ahead))))).to.eql(['ok', 'INSUFFICIENT_FUNDS']);
  });

  it('asks for its minimum gas price, rounded up, which a block does not', () => {
    const chain = chains.start({ minimumGasPrices: '1uatom,0.025stake' });
    const paying = (amount) => chain.sign(send(alice, bob, 1), { gasLimit: 100_001n, fee: stake(amount) });
    expect(chain.check(paying(2500))).to.include({
      code: 13,
      log: 'insufficient fees; got: 2500stake required: 100001uatom,2501stake',
    });
    expect(codeOf(chain.check(paying(2501)))).to.equal('ok');
    expect(codeOf(chain.deliver(paying(0)))).to.equal('ok');
  });

  it('has settings that are checked when the node starts', () => {
    expectFailure(() => chains.open({ minimumGasPrices: '0,025stake' }), 'INVALID_ARGUMENT', /gas price/);
    expectFailure(() => chains.open({ queryGasLimit: NaN }), 'INVALID_ARGUMENT', /queryGasLimit/);
    expectFailure(() => chains.open({ snapshotInterval: 5 }), 'INVALID_ARGUMENT', /directory/);
  });
});

describe('a block', () => {
  const chains = useChains();
  const fromEach = (chain, options) =>
    [alice, bob, carol].map((from) => chain.sign(send(from, authority, 1), { by: [from], ...options }));

  it('is proposed without what cannot pay a fee, and with what pays and then fails', () => {
    const chain = chains.start();
    const [failing, next] = [
      chain.sign(send(alice, bob, FUNDS + 1n)),
      chain.sign(send(alice, bob, 1), { ahead: 1n }),
    ];
    expect(chain.prepare([Buffer.from('junk'), failing, failing, next])).to.eql([failing, next]);
    expect(chain.accepts([failing, next])).to.equal(true);
    expect(chain.accepts([failing, failing])).to.equal(false);
    expect(chain.accepts([Buffer.from('junk')])).to.equal(false);
  });

  it('is proposed within the bytes that the engine allows', () => {
    const chain = chains.start();
    const txs = fromEach(chain);
    expect(chain.prepare(txs, { maxTxBytes: BigInt(txs[0].length * 3) })).to.eql(txs.slice(0, 2));
  });

  it('takes a transaction only while its whole gas limit is left', () => {
    const chain = chains.start({ genesis: { maxBlockGas: 100_000 } });
    const txs = fromEach(chain, { gasLimit: 85_000n });
    expect(chain.prepare(txs)).to.eql(txs.slice(0, 2));
    expect(chain.accepts(txs)).to.equal(false);
    expect(chain.block(txs).txResults.map(codeOf)).to.eql(['ok', 'ok', 'OUT_OF_GAS']);
    expect(chain.account(carol).sequence).to.equal(0n);
  });

  it('has room, by default, for the largest module with the largest argument', async () => {
    const chain = chains.start();
    const source = `import { defineModule } from 'portcullis/sdk'; export default defineModule({ init() {}, query: { text: () => 'PAD' } });`;
    const small = await bundleModule({ source });
    const code = small.replace('PAD', 'x'.repeat(MIB - Buffer.byteLength(small) + 3));
    const args = encodeUserValue(new Uint8Array(MIB - 5));
    const tx = chain.sign(MsgDeploy.pack({ sender: alice.address, name: 'large', code, args }), {
      gasLimit: 50_000_000n,
    });
    expect(codeOf(chain.check(tx))).to.equal('ok');
    expect(chain.deliver(tx)).to.include({ code: 0, log: '' });
  });

  it('gives the same result whatever proposals, checks and simulations came before it', () => {
    const [quiet, busy] = [chains.start(), chains.start()];
    const txs = fromEach(quiet);
    busy.check(txs[0]);
    const others = [[txs.slice(1)], [txs.toReversed()], [txs, { time: { seconds: START + 99n } }]];
    for (const [other, extra] of others) {
      busy.prepare(other, extra);
      expect(busy.finalize(txs)).to.eql(quiet.finalize(txs));
    }
    busy.prepare(txs);
    busy.accepts(txs);
    expect(busy.block(txs)).to.eql(quiet.block(txs));
  });

  it('can be finalized again after the engine restarts, the first block too', () => {
    const chain = chains.open();
    chain.init();
    for (const height of [1, 2]) {
      const txs = height === 1 ? [] : fromEach(chain);
      const first = chain.finalize(txs);
      expect(chain.block(txs)).to.eql(first);
    }
    expect(chain.balance(authority)).to.equal(FUNDS + 3n);
  });

  it('is not seen by queries, nor kept, until it is committed', async () => {
    const directory = chains.directory();
    const chain = chains.start({ directory });
    const { appHash } = chain.block([chain.sign(send(alice, bob, 1))]);
    chain.finalize([chain.sign(send(alice, bob, 10))]);
    expect(chain.balance(bob)).to.equal(FUNDS + 1n);
    await chains.close(chain);

    const again = chains.open({ directory });
    expect(again.application.info()).to.deep.include({ lastBlockHeight: 2n, lastBlockAppHash: appHash });
    again.deliver(again.sign(send(alice, bob, 100)));
    expect(again.balance(bob)).to.equal(FUNDS + 101n);
  });

  it('must have the next height, and be finalized before it is committed', () => {
    const chain = chains.start();
    expect(() => chain.finalize([], { height: 3n })).to.throw('the next block is 2, not 3');
    expect(() => chain.application.commit()).to.throw('no finalized block');
  });
});

describe('the validator set', () => {
  const chains = useChains();
  const update = (by, ...pairs) =>
    MsgUpdateValidators.pack({
      authority: by.address,
      updates: pairs.map(([key, power]) => ({ publicKey: key.length ? key : validatorKey(key), power })),
    });
  const changes = ({ validatorUpdates }) =>
    validatorUpdates.map(({ pubKey, power }) => [pubKey.ed25519[0], power]);

  it('is changed by the authority, and the engine hears only the net change of a block', () => {
    const chain = chains.start();
    const messages = [
      update(authority, [2, 5n], [3, 7n]),
      update(authority, [3, 0n], [1, 0n]),
      update(authority, [2, 6n]),
    ];
    expect(changes(chain.block([chain.sign(messages, { by: [authority] })]))).to.eql([
      [1, 0n],
      [2, 6n],
    ]);
    expect(changes(chain.block())).to.be.empty;
    const { validators } = chain.ask(
      '/portcullis.chain.v1.Query/Validators',
      QueryValidatorsRequest,
      Validators,
      {},
    );
    expect(validators).to.eql([{ publicKey: validatorKey(2), power: 6n }]);
  });

  it('is changed by no one else', () => {
    const chain = chains.start();
    const block = chain.block([chain.sign(update(alice, [2, 5n]))]);
    expect([codeOf(block.txResults[0]), changes(block)]).to.eql(['UNAUTHORIZED', []]);
  });

  it('refuses every change that would stop CometBFT', () => {
    const chain = chains.start();
    for (const [pairs, reason] of [
      [[[1, 0n]], /at least one/],
      [[[2, 0n]], /not a validator/],
      [[[2, -1n]], /negative/],
      [
        [
          [2, 1n],
          [2, 2n],
        ],
        /twice/,
      ],
      [[[2, 2n ** 60n - 10n]], /total power/],
      [[[Buffer.alloc(33), 1n]], /32 bytes/],
    ]) {
      const block = chain.block([chain.sign(update(authority, ...pairs), { by: [authority] })]);
      expect(block.txResults[0].log).to.match(reason);
      expect(changes(block)).to.be.empty;
    }
  });
});
