// The security kit's samples, which take seconds each.
import { writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { HOSTILE_MODULES } from 'portcullis/security';
import { runProgram, typeCommands } from '../running.js';

export const AUDITS = {
  async 'docs/authors/security.md#auditing-a-module'(next) {
    expect(await typeCommands(next('sh'), { status: 1 })).to.include('there are always 100 credits');
    const { failure, coverage } = await runProgram(next('js'), {}, { result: '{ failure, coverage }' });
    expect(failure).to.equal(undefined);
    expect(coverage.find(({ name }) => name.includes('sendTen')).succeeded).to.be.above(0);
  },

  async 'docs/authors/security.md#trying-a-configuration'(next) {
    const genesis = { priceMultipliers: { storedBytes: 2 } };
    writeFileSync('genesis.json', JSON.stringify({ app_state: genesis }));
    // test/security/hostile-modules.test.js runs the whole library, so a few will do here.
    const rest = HOSTILE_MODULES.splice(3);
    try {
      expect(await typeCommands(next('sh'))).to.equal('3 of 3 hostile modules were contained.\n');
      expect(await runProgram(next('js'), { genesis, expect }, { result: 'verdicts' })).to.have.length(3);
    } finally {
      HOSTILE_MODULES.push(...rest);
    }
  },
};
