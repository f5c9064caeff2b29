import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect } from 'chai';
import { AbciClient } from '../../runtime/node/abci/client.ts';
import { readBatches } from '../../runtime/node/abci/frames.ts';
import { AbciServer } from '../../runtime/node/abci/server.ts';
import { refusal } from './support.js';

const closers = [];

/** Gives the function that opens a connection to the application. */
async function serve(application, onFailure) {
  const server = new AbciServer(application, { onAnswer() {}, onFailure });
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  closers.push(() => listener.close());
  return async () => {
    const near = connect(listener.address().port, '127.0.0.1');
    const [far] = await once(listener, 'connection');
    closers.push(() => near.destroy());
    return {
      near,
      far,
      ending: server.serve(far).catch((error) => error.message),
      client: new AbciClient(near),
    };
  };
}

describe('the ABCI socket', () => {
  after(() => closers.forEach((close) => close()));
  const framesOf = async (chunks) => (await Array.fromAsync(readBatches(chunks))).flat().map(String);

  it('reads frames however they are cut', async () => {
    const long = 'x'.repeat(300);
    const bytes = Buffer.from(`\x02ab\x00\xac\x02${long}`, 'latin1');
    for (const size of [1, 2, 5, bytes.length]) {
      const count = Math.ceil(bytes.length / size);
      const chunks = Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
      expect(await framesOf(chunks)).to.deep.equal(['ab', '', long]);
    }
  });

  it('refuses a length beyond the limit, or without an end', async () => {
    for (const digits of ['8180808004', '808080808080'])
      expect(await refusal(framesOf([Buffer.from(digits, 'hex')]))).to.match(/at most 1073741824 bytes/);
  });

  it('names the version that it needs to a peer of the older ABCI', async () => {
    const { near, ending } = await (await serve({}))();
    // BeginBlock, which was field 7.
    near.write(Buffer.from('023a00', 'hex'));
    expect(await ending).to.match(/needs CometBFT 0.38/);
  });

  it('sends earlier answers and the exception before a failure closes the connection', async () => {
    const commit = () => {
      throw new Error('the disk is full');
    };
    const { client, far } = await (await serve({ commit }, () => far.destroy()))();
    const [echo, failure] = [client.call('echo', { message: 'a' }), refusal(client.call('commit', {}))];
    expect([(await echo).message, await failure]).to.deep.equal(['a', 'the disk is full']);
  });

  it('answers a query whose path is not UTF-8, and the one after it', async () => {
    const { near, client } = await (await serve({ query: ({ path }) => ({ log: path }) }))();
    // The client cannot encode such a path, so the last byte is spoilt on its way out.
    const write = near.write.bind(near);
    near.write = (frame) => write(frame.at(-1) === 0x3f ? frame.fill(0xff, frame.length - 1) : frame);
    expect(await client.call('query', { path: '?' })).to.include({
      code: 2,
      log: 'the field path is not valid UTF-8',
    });
    expect(await client.call('query', { path: 'next' })).to.include({ code: 0, log: 'next' });
  });

  it("says no, and goes on, when a stranger's request throws or its answer cannot be written", async () => {
    const broken = () => assert.fail('a bug');
    const application = {
      query: () => ({ log: '\ud800' }),
      checkTx: broken,
      processProposal: broken,
      prepareProposal: broken,
    };
    const failures = [];
    const { client } = await (await serve(application, (method) => failures.push(method)))();
    expect((await client.call('query', {})).log).to.match(/log is not a valid string/);
    expect(await client.call('checkTx', {})).to.include({ code: 1, log: 'this node failed: a bug' });
    expect([
      await client.call('processProposal', {}),
      await client.call('prepareProposal', {}),
    ]).to.deep.equal([{ status: 2 }, { txs: [] }]);
    expect(failures).to.deep.equal([]);
  });

  it('tells the application of new transactions that arrive together, before it checks them', async () => {
    const heard = [];
    const application = {
      expectChecks: (transactions) => heard.push(transactions),
      checkTx: ({ tx }) => ({ code: heard[0].indexOf(tx) + 1 }),
    };
    const { client } = await (await serve(application))();
    const answers = [0, 1, 0].map((type) => client.call('checkTx', { tx: Buffer.from('same'), type }));
    expect((await Promise.all(answers)).map(({ code }) => code)).to.deep.equal([1, 0, 2]);
  });

  it('carries a block with more events than a transaction may have fields', async () => {
    const events = Array(200_001).fill({ type: 'a' });
    const { client } = await (await serve({ finalizeBlock: () => ({ txResults: [{ events }] }) }))();
    expect((await client.call('finalizeBlock', {})).txResults[0].events).to.have.length(200_001);
  });

  it('lets a connection with one query in between those of a flood', async () => {
    const order = [];
    function query({ path }) {
      for (const end = performance.now() + 15; performance.now() < end;);
      order.push(path);
      return {};
    }
    const open = await serve({ query });
    const [flood, other] = [(await open()).client, (await open()).client];
    const answers = Array.from({ length: 6 }, () => flood.call('query', { path: 'flood' }));
    await answers[0];
    await Promise.all([...answers, other.call('query', { path: 'other' })]);
    expect(order.indexOf('other')).to.be.within(1, 3);
  });

  it('leaves blocks as much time as a slow query took, whichever connection the next one is on', async () => {
    const spans = [];
    function query() {
      const start = performance.now();
      while (performance.now() < start + 30);
      spans.push([start, performance.now()]);
      return {};
    }
    const open = await serve({ query });
    const [one, other] = [(await open()).client, (await open()).client];
    await Promise.all([one, one, other].map((client) => client.call('query', {})));
    for (const index of [1, 2]) expect(spans[index][0] - spans[index - 1][1]).to.be.at.least(30);
  });
});
