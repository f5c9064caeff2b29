// Signatures that are checked ahead, or remembered, change no answer.
import { join } from 'node:path';
import { expect } from 'chai';
import { addressOfPublicKey } from '../../runtime/chain/auth/keys.ts';
import { blockInfo } from '../../runtime/chain/block.ts';
import { Lookahead } from '../../runtime/chain/transactions/lookahead.ts';
import { joinSignatures } from '../../runtime/chain/transactions/multisig.ts';
import { runTransaction } from '../../runtime/chain/transactions/run.ts';
import {
  aminoSignText,
  assembleTransaction,
  signText,
  signTransaction,
} from '../../runtime/chain/transactions/sign.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { signatureThreads } from '../../runtime/codec/signature-threads.ts';
import {
  ed25519PublicKey,
  secp256k1PublicKey,
  signEd25519,
  verifyEd25519,
} from '../../runtime/codec/signatures.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { until } from '../support/nodes.js';
import {
  alice,
  bob,
  carol,
  codeOf,
  defaultGenesis,
  FUNDS,
  send,
  stake,
  START,
  stranger,
  useChains,
} from './support.js';

const trio = {
  threshold: 2,
  members: [alice, bob, carol].map(({ privateKey }) => secp256k1PublicKey(privateKey)),
};
const shared = { address: new Addresses('cosmos').encode(addressOfPublicKey(trio)) };
const genesis = { accounts: [...defaultGenesis().accounts, { ...shared, balances: stake(FUNDS) }] };
const newcomer = testAccount('newcomer');
const [PAYMENTS, GAS] = [20, 100_000n];

/** Its last byte is that of a signature. */
const spoil = (tx) => Buffer.concat([tx.subarray(0, -1), Buffer.of(tx.at(-1) ^ 1)]);

/** The first transaction of an account that does not exist yet, and will have this number. */
const firstOf = (account, accountNumber) =>
  signTransaction({
    chainId: 'test-1',
    messages: [send(account, bob, 1)],
    signers: [{ ...account, accountNumber, sequence: 0n }],
    gasLimit: GAS,
  });

/** Each with its result in a block. */
function mixedTransactions(chain) {
  const pay = (from, options) => chain.sign(send(from, bob, 1), { by: [from], gasLimit: GAS, ...options });
  const draft = { messages: [send(shared, bob, 1)], gasLimit: GAS };
  const text = aminoSignText(draft, { ...chain.account(shared), chainId: chain.chainId });
  const signed = joinSignatures(
    trio,
    [alice, undefined, carol].map((by) => by && signText(by.privateKey, text)),
  );
  const together = assembleTransaction(draft, [{ ...signed, sequence: 0n }]);
  const pair = chain.sign([send(bob, alice, 1), send(carol, alice, 1)], { by: [bob, carol], gasLimit: GAS });
  return [
    ...Array.from({ length: PAYMENTS }, (_, index) => pay(alice, { ahead: BigInt(index) })).flatMap(
      (tx, index) => [...(index % 4 === 3 ? [[spoil(tx), 'UNAUTHORIZED']] : []), [tx, 'ok']],
    ),
    [Buffer.from('junk'), 'INVALID_ENCODING'],
    [spoil(together), 'UNAUTHORIZED'],
    [together, 'ok'],
    [together, 'WRONG_SEQUENCE'],
    [spoil(pair), 'UNAUTHORIZED'],
    [pair, 'ok'],
    [pay(bob, { ahead: 1n, by: [{ ...bob, privateKey: carol.privateKey }] }), 'INVALID_PUBLIC_KEY'],
    [pay(bob, { ahead: 1n, by: [{ ...bob, accountNumber: 9n }] }), 'UNAUTHORIZED'],
    [pay(bob, { ahead: 1n, chainId: 'other-1' }), 'UNAUTHORIZED'],
    [pay(bob, { ahead: 1n, mode: 'amino' }), 'ok'],
    [chain.sign(send(carol, stranger, 5), { by: [carol], ahead: 1n, gasLimit: GAS }), 'ok'],
    [firstOf(stranger, 5n), 'ok'],
    [chain.govern(MsgUpdateParams, { maxBlockGas: 9_000_000n }), 'ok'],
    [pay(bob, { ahead: 2n, gasLimit: 10_000_000n }), 'INVALID_GAS_LIMIT'],
  ];
}

describe('signatures checked ahead', () => {
  const chains = useChains();
  const seed = Buffer.alloc(32, 1);
  const vote = (text) => [ed25519PublicKey(seed), Buffer.from(text), signEd25519(seed, Buffer.from(text))];

  async function startThread(entry) {
    await signatureThreads.stop();
    signatureThreads.start(1, entry);
    // The chain never waits for a thread, so without a pause a busy machine might leave it nothing to do.
    signatureThreads.vouchFor = function (...signed) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return Object.getPrototypeOf(this).vouchFor.apply(this, signed);
    };
    await until(
      () => (signatureThreads.add(...vote('ready')), signatureThreads.vouchFor(...vote('ready'))),
      'a thread',
    );
  }

  afterEach(() => delete signatureThreads.vouchFor);
  after(() => signatureThreads.stop());

  /** On chains that have seen none of the transactions. */
  function answers() {
    const [decided, checking, proposing] = [0, 1, 2].map(() => chains.start({ genesis }));
    const mixed = mixedTransactions(decided);
    const txs = mixed.map(([tx]) => tx);
    const block = decided.block(txs);
    expect(block.txResults.map(codeOf)).to.eql(mixed.map(([, code]) => code));
    checking.application.expectChecks(txs);
    const checks = txs.map((tx) => checking.check(tx));
    const good = mixed.filter(([, code]) => code === 'ok').map(([tx]) => tx);
    expect(proposing.accepts([...good.slice(0, 8), spoil(good[8])])).to.equal(false);
    expect(proposing.prepare(txs)).to.eql(good);
    return { block, checks, proposed: proposing.block(good) };
  }

  let alone;
  async function withoutThreads() {
    await signatureThreads.stop();
    return (alone ??= answers());
  }

  it('give the same results and app hash as without threads', async () => {
    const expected = await withoutThreads();
    await startThread();
    const before = signatureThreads.vouched;
    expect(answers()).to.eql(expected);
    expect(signatureThreads.vouched).to.be.above(before + PAYMENTS);

    const votes = ['a', 'b', 'c'].map(vote);
    votes[1][1] = Buffer.from('forged');
    const verdicts = (gas) => [...votes.map((each) => verifyEd25519(gas, ...each)), gas.used];
    const plain = verdicts(new GasMeter(1e6));
    for (const each of votes) signatureThreads.add(...each);
    expect(verdicts(new GasMeter(1e6))).to.eql([true, false, true, plain[3]]);
  });

  it('give the same when a thread dies in the middle of a block', async () => {
    const expected = await withoutThreads();
    await startThread(join(import.meta.dirname, 'fixtures', 'dying-thread.js'));
    expect(answers()).to.eql(expected);
    await until(() => !signatureThreads.want(100), 'the death of the thread');
  });

  it('are not used for an account that has another number by then', () => {
    const accounts = defaultGenesis().accounts;
    const [first, second] = [accounts, accounts.toReversed()].map((list) =>
      chains.start({ genesis: { accounts: list } }),
    );
    const tx = first.sign(send(alice, bob, 1));
    const block = blockInfo(first.application.machine, { height: 2n, time: { seconds: START, nanos: 0 } });
    const { machine } = first.application;
    const foreseen = new Lookahead(machine, first.application.scratchState(), block, [tx]).reach(tx);
    const runOn = ({ application }) =>
      runTransaction(
        machine,
        application.scratchState(),
        block,
        tx,
        { kind: 'deliver', gasUsed: 0 },
        undefined,
        foreseen,
      );
    expect(foreseen.listed).to.have.length(1);
    expect([second, first].map((chain) => codeOf(runOn(chain).result))).to.eql(['UNAUTHORIZED', 'ok']);
  });

  it('are no more for one transaction than admission would check', () => {
    const { application } = chains.start();
    const { machine } = application;
    const draft = { messages: [alice, bob, carol].map((from) => send(from, bob, 1)), gasLimit: GAS };
    const own = signText(stranger.privateKey, 'anything');
    const seven = joinSignatures({ threshold: 7, members: Array(7).fill(own.key) }, Array(7).fill(own));
    const tx = assembleTransaction(draft, Array(3).fill({ ...seven, sequence: 0n }));
    const block = blockInfo(machine, { height: 2n, time: { seconds: START, nanos: 0 } });
    let added = 0;
    signatureThreads.add = () => added++;
    new Lookahead(machine, application.scratchState(), block, [tx]).reach(tx);
    delete signatureThreads.add;
    expect(added).to.equal(7);
  });

  it('are remembered only for the account number that they were good for', () => {
    const chain = chains.start();
    const fund = (...payees) => chain.sign(payees.map((payee) => send(alice, payee, 5)));
    const tx = firstOf(stranger, 4n);
    expect(chain.accepts([fund(stranger, newcomer), tx])).to.equal(true);
    expect(chain.block([fund(newcomer, stranger), tx]).txResults.map(codeOf)).to.eql(['ok', 'UNAUTHORIZED']);
  });
});
