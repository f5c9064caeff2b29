import { expect } from 'chai';
import fc from 'fast-check';
import { pageOfHistory } from '../../runtime/explorer/history.ts';
import { Request } from '../../runtime/explorer/request.ts';

/** Stands in for a node's index, and notes the most that one search matched. */
function indexOf(transactions, height) {
  const chain = {
    height,
    mostMatched: 0,
    status: async () => ({ height: String(chain.height) }),
    async search(conditions, _order, page, size) {
      const [bottom, top] = conditions.map((condition) => Number(/\d+$/.exec(condition)));
      const all = transactions.filter(({ height }) => height > bottom && height <= top).reverse();
      if (page > 1 && (page - 1) * size >= all.length) throw new Error('a node refuses a page past the end');
      chain.mostMatched = Math.max(chain.mostMatched, all.length);
      return { found: all.slice((page - 1) * size, page * size), total: all.length };
    },
  };
  return chain;
}
const pageOf = (chain, cursor = '') =>
  pageOfHistory(chain, new Request(new URLSearchParams({ cursor })), [], ({ rows }) => rows);

describe("the explorer's history", () => {
  it('gives every row once, newest first, however they fall into blocks and while the chain grows', async () => {
    const shapes = fc.array(
      fc.tuple(fc.constantFrom(0, 0, 1, 40, 9000), fc.constantFrom(0, 1, 1, 1, 20, 45)),
      { maxLength: 90, size: 'max' },
    );
    const property = fc.asyncProperty(shapes, async (given) => {
      let height = 1;
      const transactions = given.map(([gap, count], index) => ({
        height: (height += gap),
        rows: Array.from({ length: count }, (_, row) => `${index}.${row}`),
      }));
      const expected = transactions.toReversed().flatMap(({ rows }) => rows);
      const [chain, read] = [indexOf(transactions, height), []];
      for (let next = ''; next !== undefined; transactions.push({ height: ++chain.height, rows: ['late'] })) {
        const page = await pageOf(chain, next);
        expect(page.items.length).to.be.at.most(20);
        read.push(...page.items);
        ({ next } = page);
      }
      expect(read).to.deep.equal(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("reads only the latest blocks for a long chain's first page", async () => {
    const chain = indexOf(
      Array.from({ length: 100_000 }, (_, index) => ({ height: index + 1, rows: [index] })),
      100_000,
    );
    expect((await pageOf(chain)).items[0]).to.equal(99_999);
    expect(chain.mostMatched).to.be.below(100);
  });
});
