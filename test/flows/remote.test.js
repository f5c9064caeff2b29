import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { TxMsgData } from 'cosmjs-types/cosmos/base/abci/v1beta1/abci';
import { encodeValue } from 'portcullis/client';
import { connect } from 'portcullis/testing';
import {
  accountOf,
  deployRaw,
  fund,
  GMP,
  HOST,
  MINUTE,
  register,
  usePair,
} from '../modules/accounts-support.js';
import { moduleSource, valueOf } from '../support/modules.js';

const PAGE = readFileSync(new URL('../../docs/authors/interchain-accounts.md', import.meta.url), 'utf8');
const [SAMPLE, CUSTOM] = [...PAGE.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);

/** Each message or query is given as the name of what makes it, and its arguments. */
const AGENT = moduleSource(
  `flows: {
    *remote(flow, { messages, ...rest }) { return yield* flow.remote({ ...rest, messages: messages?.map(make) }); },
    *query(flow, { queries, ...rest }) { return yield* flow.query({ ...rest, queries: queries.map(make) }); },
    *cautious(flow, { messages, ...rest }) {
      const result = yield* flow.remote({ ...rest, messages: messages.map(make) });
      return [result.outcome, attempt(() => result.responses)];
    },
    *caught(flow, options) { try { yield* flow.remote(options); } catch (error) { return error.code; } },
  },
  execute: { submit: (ctx, message) => void ctx.accounts.get().submit([message]) }`,
  `${CUSTOM}
  import { balanceOf, bankSend, execute, moduleQuery, supplyOf, transfer } from 'portcullis/sdk/remote';
  const make = ([name, ...rest]) => ({ balanceOf, bankSend, execute, moduleQuery, supplyOf, transfer, withdraw })[name](...rest);`,
);
const coin = (amount) => ({ denom: 'stake', amount });

describe("a flow's account on another chain", () => {
  const world = usePair();
  let near, far, agent, payee, paths, start;
  before(async () => {
    ({ near, far } = world);
    payee = far.accounts[1].address;
    agent = await near.deploy({ name: 'agent', source: AGENT });
    await deployRaw(far);
    await world.link.openChannel({ portA: 'transfer', portB: 'transfer' });
    const route = await connect(near, far, { version: 2 });
    paths = {
      'ICS-27': { link: world.link, target: { connection: 'connection-0' } },
      GMP: { link: route, target: { client: route.clientIdA, prefix: 'far' } },
    };
    start = [world.link.snapshot(), route.snapshot()];
  });
  beforeEach(async () => {
    for (const snapshot of start) await snapshot.restore();
  });

  function resultOf(id, module = agent) {
    const { status, error, result } = module.flow(id);
    expect(status, error?.message).to.equal('done');
    return result;
  }
  const begin = ({ target }, name, options) => valueOf(agent.execute(name, { ...target, ...options }));
  async function run(path, name, options) {
    const id = await begin(path, name, options);
    await path.link.relay();
    return resultOf(id);
  }
  const pay = (amount) => ['bankSend', { to: payee, coins: coin(amount) }];

  for (const name of ['ICS-27', 'GMP']) {
    describe(`by ${name}`, () => {
      let path, address;
      beforeEach(async () => {
        path = paths[name];
        ({ address } = await run(path, 'remote'));
        await fund(far, address, 100);
      });

      it('runs messages and reads the chain', async () => {
        const messages = [
          pay(7n),
          ['execute', { module: 'raw', method: 'echo', args: { large: 2n ** 80n }, funds: [coin(1n)] }],
          ['transfer', { channel: 'channel-0', receiver: agent.address, coin: coin(2n) }],
        ];
        expect(await run(path, 'remote', { messages })).to.eql({
          outcome: 'success',
          address,
          responses: [{}, [address, [coin(1n)], { large: 2n ** 80n }], { sequence: 1n }],
        });
        const queries = [
          ['balanceOf', 'stake'],
          ['supplyOf', 'none'],
          ['moduleQuery', { module: 'raw', method: 'double', args: 21n }],
        ];
        const before = far.height;
        const { height, ...read } = await run(path, 'query', { queries });
        expect(read).to.eql({ outcome: 'success', address, answers: [90n, 0n, 42n] });
        expect(height > before && height <= far.height).to.equal(true);
      });

      it('is told of an error and of a timeout, after which nothing has run', async () => {
        const error =
          name === 'GMP'
            ? 'UNIVERSAL_ERROR_ACKNOWLEDGEMENT'
            : 'ABCI code: 6: error handling packet: see events for details';
        expect(await run(path, 'remote', { messages: [pay(7n), ['withdraw', 'them']] })).to.eql({
          outcome: 'error',
          address,
          error,
        });
        const id = await begin(path, 'remote', { messages: [pay(7n)], timeout: MINUTE });
        await path.link.advanceTime(2n * MINUTE);
        await path.link.relay();
        expect([resultOf(id), far.balance(address)]).to.eql([{ outcome: 'timeout', address }, 100n]);
      });

      it('is never told that messages failed when the other chain says that they ran', async () => {
        const members = `ibc: { acceptRoute: () => true, onRecvPacket: () => ack.success(Uint8Array.of(255)) }`;
        const host = far.module(name === 'GMP' ? GMP : HOST);
        await valueOf(host.upgrade({ source: moduleSource(members), signer: far.authority }));
        const [outcome, reading] = await run(path, 'cautious', { messages: [pay(1n)] });
        expect([outcome, reading.split(':')[0]]).to.eql(['success', 'the responses cannot be read']);
        expect((await run(path, 'query', { queries: [['balanceOf', 'stake']] })).outcome).to.equal('error');
      });
    });
  }

  it('goes on whatever the host answers: too much, too few responses, or an endless error', async () => {
    const members = `
      execute: { answer: (ctx, text) => ctx.store.set('answer', text) },
      ibc: { onRecvPacket: (ctx) => ack.raw(utf8.encode(ctx.store.get('answer'))) }`;
    const [path, host] = [paths['ICS-27'], far.module(HOST)];
    await run(path, 'remote');
    await valueOf(host.upgrade({ source: moduleSource(members), signer: far.authority }));
    const resultWith = (...sizes) => {
      const msgResponses = sizes.map((size) => ({ typeUrl: '/x', value: new Uint8Array(size) }));
      return {
        result: Buffer.from(TxMsgData.encode({ data: [], msgResponses }).finish()).toString('base64'),
      };
    };
    const told = async (answer, flow) => {
      await valueOf(host.execute('answer', JSON.stringify(answer)));
      return run(path, flow, { messages: [pay(1n), pay(1n)] });
    };
    expect((await told(resultWith(0, 62_000), 'cautious')).join()).to.match(/^success.*over 61440 bytes/);
    expect((await told(resultWith(0), 'cautious')).join()).to.match(/^success.*there are 1, and not 2/);
    expect((await told({ error: 'e'.repeat(70_000) }, 'remote')).error).to.have.length(1000);
  });

  it('opens one channel for all the flows that wait for it, up to a limit', async () => {
    const path = paths['ICS-27'];
    const args = { sender: near.accounts[0].address, module: 'agent', method: 'caught' };
    const message = {
      typeUrl: '/portcullis.module.v1.MsgExecute',
      value: { ...args, args: encodeValue(path.target) },
    };
    await valueOf(near.submit(Array(33).fill(message)));
    expect([agent.flows().length, resultOf(33n)]).to.eql([32, 'MODULE_ERROR']);
    await path.link.relay();
    expect(agent.flows()).to.eql([]);
    expect(near.events.filter(({ type }) => type === 'channel_open_init')).to.have.length(2);
    expect(await run(path, 'caught', { connection: 'connection-9' })).to.equal('CONNECTION_NOT_FOUND');
  });

  it('gives up on a handshake in time, and sends nothing when it ends late', async () => {
    const path = paths['ICS-27'];
    const id = await begin(path, 'remote', { messages: [pay(1n)], timeout: MINUTE });
    await path.link.advanceTime(2n * MINUTE);
    expect(resultOf(id)).to.eql({ outcome: 'timeout' });
    expect(await path.link.relay()).to.eql([]);
    expect((await run(path, 'remote')).address).to.equal(accountOf(near, agent.address));
  });

  it('reopens an ordered channel that a timeout has closed', async () => {
    const path = paths['ICS-27'];
    const signer = { submit: ([message]) => agent.execute('submit', message) };
    await valueOf(register(signer, agent, { ordering: 2 }));
    await path.link.relay();
    const address = accountOf(near, agent.address);
    await fund(far, address, 5);
    await begin(path, 'remote', { messages: [pay(1n)], timeout: MINUTE });
    await path.link.advanceTime(2n * MINUTE);
    await path.link.relay();
    expect(await run(path, 'remote', { messages: [pay(5n)] })).to.eql({
      outcome: 'success',
      address,
      responses: [{}],
    });
  });

  it('has another account for each salt, in any encoding', async () => {
    const options = { salt: Uint8Array.of(1), encoding: 'application/x-protobuf' };
    const { address } = await run(paths.GMP, 'remote', options);
    await fund(far, address, 3);
    const queries = [['balanceOf', 'stake']];
    expect((await run(paths.GMP, 'query', { ...options, queries })).answers).to.eql([3n]);
    expect((await run(paths.GMP, 'query', { encoding: 'application/json', queries })).answers).to.eql([0n]);
  });
});

describe("the manual's module with an account on another chain", () => {
  const world = usePair({ engine: 'interpreter' });

  it('pays out, with every module on the interpreter', async () => {
    const { near, far, link } = world;
    const module = await near.deploy({ name: 'sample', source: SAMPLE });
    const opening = await valueOf(module.execute('open'));
    await link.relay();
    const [address, to] = [module.flow(opening).result, far.accounts[1].address];
    await fund(far, address, 12);
    const before = far.balance(to);
    const paying = await valueOf(module.execute('payOut', { to }));
    await link.relay();
    expect([module.flow(paying).result, far.balance(to) - before]).to.eql(['success', 12n]);
  });
});
