import { expect } from 'chai';
import { GasMeter, PRICE_GROUPS } from '../../runtime/store/gas.ts';

describe('a gas cap under multipliers', () => {
  const multipliers = {
    ...Object.fromEntries(PRICE_GROUPS.map((group) => [group, 100])),
    jit: 737,
    crypto: 150,
  };
  const work = (gas) => {
    gas.consume(3, 'work', 'crypto');
    gas.consume(4, 'work');
    gas.consume(13, 'work', 'jit');
  };

  /** The whole meter's use and whether the work passed, or undefined if the whole ran out. */
  function outcome(limit, caps) {
    const whole = new GasMeter(limit, undefined, multipliers);
    const within = (gas, [cap, ...inner]) =>
      cap === undefined ? work(gas) : gas.withCap(cap, (part) => within(part, inner));
    let passed = true;
    try {
      within(whole, caps);
    } catch (error) {
      expect(error.code).to.equal('OUT_OF_GAS');
      passed = false;
    }
    return whole.exhausted ? undefined : { used: whole.used, passed };
  }

  it('gives one outcome at every gas limit that covers it, and ends the whole at any other', () => {
    for (const [caps, expected] of [
      [[20], { used: 5 + 4 + 96, passed: true }],
      [[19], { used: 5 + 4 + 89, passed: false }],
      [[5], { used: 5 + 2, passed: false }],
      [[2], { used: 3, passed: false }],
      [[1000, 20], { used: 105, passed: true }],
      [[1000, 19], { used: 98, passed: false }],
      [[19, 1000], { used: 98, passed: false }],
    ]) {
      for (let limit = 0; limit < 120; limit++)
        expect(outcome(limit, caps), `${caps} in ${limit}`).to.eql(
          limit < expected.used ? undefined : expected,
        );
    }
  });
});
