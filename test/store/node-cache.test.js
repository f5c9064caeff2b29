import { expect } from 'chai';
import { NodeCache } from '../../runtime/store/disk/node-cache.ts';
import { TreeNode } from '../../runtime/store/tree/node.ts';

const BUDGET = 64 * 1024;

function add(cache, id, height, value = '') {
  cache.add(Object.assign(new TreeNode('key', height, 1, 0, 0, value), { id }));
}

describe('the node cache', () => {
  it('stays within its budget, and keeps a high node while leaves come and go', () => {
    const cache = new NodeCache(BUDGET);
    const ids = Array.from({ length: 2000 }, (_, index) => index + 2);
    add(cache, 1, 10);
    for (const id of ids) add(cache, id, 0, 'v'.repeat(512));
    const held = ids.filter((id) => cache.get(id)?.id === id);
    expect(held.length).to.be.within(1, BUDGET / 512);
    expect(cache.get(1).height).to.equal(10);
  });

  it('loses no node as it grows', () => {
    const cache = new NodeCache(2 ** 24);
    const ids = Array.from({ length: 300 }, (_, index) => 1 + index * 701);
    for (const id of ids) add(cache, id, 0);
    expect(ids.map((id) => cache.get(id)?.id)).to.deep.equal(ids);
  });

  it("gives a high node's slot to a leaf that is wanted again and again", () => {
    const cache = new NodeCache(BUDGET);
    const rival = 1 + 2 ** 20;
    add(cache, 1, 10);
    for (let count = 0; count < 40 && cache.get(rival) === undefined; count++) add(cache, rival, 0);
    expect([cache.get(1), cache.get(rival)?.id]).to.deep.equal([undefined, rival]);
  });
});
