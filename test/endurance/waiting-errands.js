// A small state from the first day of 2025, in which errands wait on each engine in each way that they can.
import { expect } from 'chai';
import { Application } from '../../runtime/chain/application.ts';
import { initChainRequest } from '../../runtime/node/home/genesis-file.ts';
import { createErrandHome, ENGINES, MILLISECOND } from './ledger.js';
import { flowIdIn } from './traffic.js';

const WEEK = 7n * 86_400_000n * MILLISECOND;
/** For a signal; asleep, with calls booked, until long after the export; and for the count of blocks. */
const WAITS = [
  { nap: MILLISECOND, isReleased: false },
  { nap: WEEK, isReleased: true },
  { nap: MILLISECOND, isReleased: true },
];

export async function stateWithErrands(ledger) {
  const genesis = { ...(await createErrandHome()).readGenesis(), genesis_time: '2025-01-01T00:00:00Z' };
  const request = initChainRequest(genesis);
  const application = Application.open();
  application.initChain(request);
  function runBlock(height, transactions) {
    const { txResults } = application.finalizeBlock({
      height,
      time: { ...request.time, seconds: request.time.seconds + height },
      txs: transactions.map((text) => Buffer.from(text, 'base64')),
      nextValidatorsHash: new Uint8Array(32),
    });
    application.commit();
    for (const { code, log } of txResults) expect(code, log).to.equal(0);
    return txResults;
  }

  const plans = ledger.senders.map((sender, index) => {
    const { nap, isReleased } = WAITS[index % WAITS.length];
    const [errand, transaction] = ledger.start(sender, ENGINES[index % ENGINES.length], nap);
    return { errand, transaction, isReleased };
  });
  const results = runBlock(
    1n,
    plans.map(({ transaction }) => transaction),
  );
  for (const [index, { errand, isReleased }] of plans.entries())
    Object.assign(errand, { id: flowIdIn(results[index]), heights: isReleased ? [1n, 2n] : [1n] });
  runBlock(
    2n,
    plans.filter(({ isReleased }) => isReleased).map(({ errand }) => ledger.release(errand)),
  );
  runBlock(3n, []);
  const { genesis: state } = application.exportGenesis();
  await application.close();
  return state;
}
