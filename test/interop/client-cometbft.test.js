// The browser's build of the client, on CometBFT's own RPC, mempool and headers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Secp256k1HdWallet } from '@cosmjs/amino';
import { expect } from 'chai';
import { loadPage } from '../client/page.js';
import { valueOf } from '../support/modules.js';
import { freePorts } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { Node, succeed } from './validators/network.js';
import { THIS_RELEASE } from './validators/releases.js';

const CODE = `export default {
  execute: {
    add(ctx) {
      const count = (ctx.store.get('count') ?? 0) + 1;
      ctx.store.set('count', count);
      ctx.emit('counted', { count });
    },
  },
};`;

describe('the client on CometBFT', function () {
  this.timeout(400_000);
  let node, client, counter;
  const add = () => counter.execute('add', undefined, { gasLimit: 1_000_000n });
  before(async () => {
    const home = scratchFolder();
    await succeed(THIS_RELEASE, 'init', '--home', home, '--chain-id', 'client-1');
    node = new Node(home, await freePorts(5));
    node.takePorts();
    await node.start().reach(2);
    const words = readFileSync(join(home, 'config', 'authority-mnemonic.txt'), 'utf8').trim();
    const { PortcullisClient } = await loadPage();
    client = await PortcullisClient.connect(node.rpc, {
      signer: await Secp256k1HdWallet.fromMnemonic(words),
    });
    await valueOf(client.deploy({ name: 'counter', code: CODE }));
    counter = client.module('counter');
  });
  after(() => node?.stop());

  it('puts several transactions in a block, and hears each event once over a restart', async () => {
    let interruptions = 0;
    const events = await counter.events({
      types: { counted: { count: Number } },
      onInterruption: () => interruptions++,
    });
    const heard = (async () => {
      const all = [];
      for await (const { attributes, hash } of events)
        if (all.push([attributes.count, hash]) === 11) return all;
    })();
    const receipts = await Promise.all(Array.from({ length: 10 }, add));
    expect(new Set(receipts.map(({ height }) => height)).size).to.be.below(10);
    await node.stop();
    await node.start().reach(Number(receipts.at(-1).height) + 3);
    receipts.push(await add());
    expect(await heard).to.eql(receipts.map(({ hash }, index) => [index + 1, hash]));
    expect(interruptions).to.be.above(0);
  });

  it('proves a stored key, and an absent one', async () => {
    const verified = await client.verified({
      height: 1n,
      hash: (await node.call('block', { height: '1' })).block_id.hash,
    });
    const { height: minHeight } = await add();
    expect((await verified.stored('counter', 'count', { minHeight })).value).to.equal(12);
    expect((await verified.stored('counter', 'other')).value).to.equal(undefined);
  });
});
