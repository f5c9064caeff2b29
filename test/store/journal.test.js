import { expect } from 'chai';
import { Journal, replay } from '../../runtime/store/journal.ts';
import { bytes, text, useStores } from './support.js';

describe('a journal', () => {
  const { openStore } = useStores();
  const contents = (branch) =>
    ['a', 'b'].map((name) => Array.from(branch.store(name).range({}), ([key, value]) => [key, text(value)]));

  it('does not grow with writes to the same keys, and brings up a copy from wherever it was left', () => {
    const base = openStore().working();
    const journal = new Journal(base.branch());
    const copies = [1, 7000, 60_000].map((every) => ({ every, branch: base.branch(), count: 0 }));
    for (let round = 1; round <= 60_000; round++) {
      const child = journal.branch();
      child.store('a').set('x', bytes(`a${round}`));
      child.store('b').set('x', bytes(`b${round}`));
      if (round % 5000 === 0) child.store('a').set(`${round}`, bytes('once'));
      if (round % 15_000 === 0) child.store('a').delete(`${round - 10_000}`);
      child.merge();
      for (const copy of copies.filter(({ every }) => round % every === 0)) {
        replay(journal.since(copy.count), copy.branch);
        copy.count = journal.count;
        if (round % 1000 === 0) expect(contents(copy.branch)).to.eql(contents(journal));
      }
    }
    expect(journal.count).to.equal(120_016);
    expect(journal.since(journal.count)).to.eql([]);
    expect(journal.since(0).length).to.be.below(50_000);
  });
});
