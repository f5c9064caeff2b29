import { expect } from 'chai';
import { fuzz, fuzzAsync } from '../support/fuzz.js';
import { stopServing } from './served.js';
import { targets } from './targets.js';

/** Each run of these waits for a stream, and most for another process. */
const FEWER_RUNS = {
  abci: 1500,
  rpc: 600,
  grpc: 600,
  methods: 600,
  rest: 600,
  reflection: 1000,
  sockets: 150,
};

describe('mutated input', () => {
  after(stopServing);

  for (const [name, makeTarget] of Object.entries(targets)) {
    it(`draws only ChainErrors from the ${name} target`, async () => {
      const [target, runs] = [await makeTarget(), FEWER_RUNS[name] ?? 3000];
      // Mutants of a seed that is itself refused would never get far.
      await target.run(Buffer.from(target.seeds[0]), ...(name === 'sockets' ? [{ patience: 30_000 }] : []));
      const { refused, reasons } = await fuzzAsync(target, { runs });
      await target.close?.();

      expect(refused).to.be.above(runs / 3);
      expect(reasons).to.be.above(name === 'sockets' ? 1 : 3);
    });
  }

  it('finds a reader that trusts a length, and reports the input', async () => {
    const run = (input) => input.length > 0 && input.readUInt8(input[0]);
    const report = /seed 1, run \d+: RangeError.* on [\da-f]+$/;
    expect(() => fuzz({ seeds: [[1, 7]], run }, { runs: 100 })).to.throw(report);
    const later = { seeds: [[1, 7]], run: async (input) => run(input) };
    expect(await fuzzAsync(later, { runs: 100 }).catch(({ message }) => message)).to.match(report);
  });
});
