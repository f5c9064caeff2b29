// What an engine's mempool and a proposal must agree on, or one transaction holds up the rest.
import { expect } from 'chai';
import { Data } from 'cosmjs-types/tendermint/types/types';
import { framedSize, roomInBlock } from '../../runtime/chain/transactions/limits.ts';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { MsgDeploy, MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest, SimulateResponse } from '../../runtime/codec/schemas/tx.ts';
import { alice, authority, bob, carol, codeOf, defaultGenesis, send, START, useChains } from './support.js';

const RECHECK = 1;
const MIB = 1024 * 1024;
/** CometBFT's ComputeProtoSizeForTxs. */
const protoSize = (tx) => Data.encode({ txs: [tx] }).finish().length;

/** CometBFT's ReapMaxBytesMaxGas, which stops at the first that does not fit. */
function reap(mempool, maxGas) {
  let gas = 0n;
  const end = mempool.findIndex(({ gasWanted }) => (gas += gasWanted) > maxGas);
  return mempool.slice(0, end < 0 ? undefined : end).map(({ tx }) => tx);
}

describe('a proposal', () => {
  const chains = useChains();
  const padded = (chain, length) => {
    const sign = (bytes) =>
      chain.sign(MsgExecute.pack({ sender: alice.address, module: 'none', args: new Uint8Array(bytes) }));
    return sign(2 * length - sign(length).length);
  };

  it('reaches a transaction behind any number that ask for a whole block of gas', () => {
    const chain = chains.start({ genesis: { maxBlockGas: 1_000_000 } });
    const greedy = Array.from({ length: 20 }, (_, ahead) =>
      chain.sign(send(alice, bob, 1), { ahead: BigInt(ahead), gasLimit: 1_000_000n }),
    );
    const modest = chain.sign(send(bob, carol, 1), { by: [bob], gasLimit: 100_000n });
    const mempool = [...greedy, modest].map((tx) => ({ tx, ...chain.check(tx) }));
    expect(mempool.map(codeOf)).to.eql(Array(21).fill('ok'));
    expect(chain.prepare(reap(mempool, 1_000_000n))).to.eql([greedy[0], modest]);
    expect(chain.deliver(greedy[0]).gasWanted).to.equal(1_000_000n);
  });

  it('counts bytes as CometBFT does', () => {
    for (const length of [0, 1, 127, 128, 16_383, 16_384, 2 * MIB - 1, 2 * MIB, 4 * MIB])
      expect(framedSize(length), `${length} bytes`).to.equal(protoSize(new Uint8Array(length)));
    // From its TestBlockMaxDataBytesNoEvidence.
    expect([roomInBlock(842n, 1), roomInBlock(843n, 1)]).to.eql([0n, 1n]);
  });

  it('takes the largest transaction that the mempool admits', () => {
    const chain = chains.open();
    chain.init(defaultGenesis(), { consensusParams: { block: { maxBytes: 100_842n, maxGas: -1n } } });
    chain.block();
    const [largest, larger] = [padded(chain, 99_996), padded(chain, 99_997)];
    expect(protoSize(largest)).to.equal(100_000);
    expect([larger, largest].map((tx) => codeOf(chain.check(tx)))).to.eql(['TX_TOO_LARGE', 'ok']);
    expect(chain.prepare([larger, largest], { maxTxBytes: 100_000n })).to.eql([largest]);
  });

  for (const [change, code] of [
    [{ maxBlockBytes: 1_200_000n }, 'TX_TOO_LARGE'],
    [{ maxBlockGas: 1_000_000n }, 'INVALID_GAS_LIMIT'],
    [{ gasPriceFloor: '0.1stake' }, 'INSUFFICIENT_FEE'],
  ]) {
    it(`is not held up by one that a new ${Object.keys(change)} has ruled out`, () => {
      const chain = chains.start();
      const waiting = padded(chain, 1_500_000);
      expect(codeOf(chain.check(waiting))).to.equal('ok');
      chain.deliver(chain.govern(MsgUpdateParams, change));
      expect(codeOf(chain.check(waiting, RECHECK))).to.equal(code);
    });
  }
});

describe('a simulation', () => {
  const chains = useChains();

  it('runs in the next block, at the usual interval after the last', () => {
    const chain = chains.start();
    const code = `export default { execute: { accrue(ctx) {
      const last = ctx.store.get('last') ?? ctx.block.time;
      for (let time = last; time < ctx.block.time; time += 1000000000n) ctx.store.set('at/' + time, 1);
      ctx.store.set('last', ctx.block.time);
      ctx.emit('seen', { height: String(ctx.block.height), time: String(ctx.block.time) });
    } } };`;
    const accrue = MsgExecute.pack({ sender: alice.address, module: 'clock', method: 'accrue' });
    const at = (seconds) => ({ time: { seconds: START + seconds } });
    chain.block(
      [chain.sign(MsgDeploy.pack({ sender: authority.address, name: 'clock', code }), { by: [authority] })],
      at(6n),
    );
    for (const seconds of [11n, 16n, 21n]) chain.block([], at(seconds));
    // The chain has stood still for an hour.
    chain.block([chain.sign(accrue)], at(3600n));

    const { gasInfo, result } = chain.ask(
      '/cosmos.tx.v1beta1.Service/Simulate',
      SimulateRequest,
      SimulateResponse,
      {
        txBytes: chain.sign(accrue),
      },
    );
    const [delivered] = chain.block([chain.sign(accrue, { gasLimit: gasInfo.gasUsed })], at(3605n)).txResults;
    expect(codeOf(delivered)).to.equal('ok');
    const seen = ({ events }) => events.find(({ type }) => type.endsWith('seen')).attributes;
    expect(seen(result)).to.eql(seen(delivered));
  });
});
