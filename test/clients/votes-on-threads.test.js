import { expect } from 'chai';
import { checkLightBlock } from '../../runtime/clients/tendermint/light-block.ts';
import { verifyVotes } from '../../runtime/clients/tendermint/votes.ts';
import { signatureThreads } from '../../runtime/codec/signature-threads.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { until } from '../support/nodes.js';
import { makeHeader, validators } from './support/headers.js';

const SET = validators(
  Object.fromEntries(Array.from({ length: 60 }, (_, slot) => [slot % 7 ? `ed${slot}` : `secp${slot}`, 1])),
);

/** The slot's signature is then a good one, but its neighbour's. */
function verdict({ forged, gasLimit = 1e6 }) {
  const { signedHeader, validatorSet } = makeHeader({ height: 2, set: SET });
  const { signatures } = signedHeader.commit;
  if (forged !== undefined) signatures[forged].signature = signatures[forged + 1].signature;
  const block = checkLightBlock(new GasMeter(1e6), signedHeader, validatorSet);
  const gas = new GasMeter(gasLimit);
  try {
    verifyVotes(gas, block);
    return ['taken', gas.used];
  } catch (error) {
    return [/slot \d+/.exec(error.message)?.[0] ?? error.code, gas.used];
  }
}

describe("a header's votes on other threads", () => {
  after(() => signatureThreads.stop());

  it('give the same verdicts for the same gas', async () => {
    // Two thirds are passed at slot 40.
    const cases = [{}, ...[0, 21, 40, 41].map((forged) => ({ forged })), { gasLimit: 30_000 }];
    await signatureThreads.stop();
    const alone = cases.map(verdict);
    expect(alone.map(([word]) => word)).to.eql([
      'taken',
      'slot 0',
      'slot 21',
      'slot 40',
      'taken',
      'OUT_OF_GAS',
    ]);

    signatureThreads.start(1);
    const before = signatureThreads.vouched;
    await until(() => verdict({}) && signatureThreads.vouched > before, 'a thread');
    expect(cases.map(verdict)).to.eql(alone);
  });
});
