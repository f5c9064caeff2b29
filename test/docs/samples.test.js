// Every fenced block of the docs is accounted for here, and the quick ones are run. test/interop/samples.test.js runs the rest.
import { expect } from 'chai';
import { Network, TestChain } from 'portcullis/testing';
import { examplePath } from '../support/modules.js';
import { faultOfCommand, linesOf } from './command-lines.js';
import { BLOCKS, blocksAt, readFile } from './pages.js';
import { followSamples, useReadersFolder } from './running.js';
import { AUDITS } from './samples/audits.js';
import { RUN_ELSEWHERE } from './samples/elsewhere.js';
import { FORMATS } from './samples/formats.js';
import { MODULES } from './samples/modules.js';
import { ON_NODES } from './samples/nodes.js';
import { isNotRun, NOT_RUN } from './samples/not-run.js';
import { PACKETS } from './samples/packets.js';
import { TOOLS } from './samples/tools.js';

const QUICK = [MODULES, PACKETS, TOOLS, FORMATS];

describe('the samples in the docs', () => {
  it('are all accounted for', () => {
    const places = [...QUICK, AUDITS, ON_NODES, RUN_ELSEWHERE].flatMap(Object.keys);
    const known = new Set(places.flatMap(blocksAt));
    const unknown = BLOCKS.filter((block) => !known.has(block) && !isNotRun(block));
    expect(unknown, 'blocks that no table in test/docs/samples has').to.eql([]);
    expect(places.filter((place) => blocksAt(place).length === 0)).to.eql([]);
  });

  it('that other tests run are those that the tests know of', () => {
    for (const [page, { test, blocks }] of Object.entries(RUN_ELSEWHERE)) {
      expect(readFile(test), test).to.include(page.split('/').at(-1));
      expect(blocksAt(page), `a block was added to ${page}, or taken out: see ${test}`).to.have.length(
        blocks,
      );
    }
  });

  for (const { place, start, reason, check } of NOT_RUN) {
    it(`${place} is only checked, since ${reason}`, () => {
      const blocks = blocksAt(place).filter(({ text }) => text.startsWith(start));
      expect(blocks).to.have.length(1);
      const lines = linesOf(blocks[0].text);
      expect(lines.map(faultOfCommand).filter(Boolean)).to.eql([]);
      check?.(lines);
    });
  }

  describe('on test chains', () => {
    /** `channel-0` joins a and b for tokens, and b's `channel-1` is c's `channel-0`. Chain b has the module `ping`. */
    const shared = { network: new Network() };
    let start;
    useReadersFolder();
    before(async () => {
      for (const name of 'abc')
        shared[name] = await TestChain.create({ chainId: `${name}-1`, balances: '1000000stake,100uatom' });
      const { network, a, b, c } = shared;
      shared.link = await network.connect(a, b);
      await network.connect(b, c);
      for (const link of network.links) await link.openChannel({ portA: 'transfer', portB: 'transfer' });
      await b.deploy({ name: 'ping', path: examplePath('ping/ping.ts') });
      start = network.snapshot();
    });
    beforeEach(() => start.restore());
    after(() => shared.network.close());

    for (const table of QUICK) followSamples(table, shared);
  });
});
