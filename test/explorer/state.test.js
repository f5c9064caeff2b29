// The answers that come from the application's state, read from test chains, whose time can be moved.
import { expect } from 'chai';
import { TestChain, connect } from 'portcullis/testing';
import { formatTime } from '../../runtime/codec/time.ts';
import { Chain } from '../../runtime/explorer/chain.ts';
import { EXPLORER_LIMITS } from '../../runtime/explorer/limits.ts';
import { authority } from '../../runtime/explorer/pages/authority.ts';
import { channels } from '../../runtime/explorer/pages/channels.ts';
import { clients } from '../../runtime/explorer/pages/clients.ts';
import { modules } from '../../runtime/explorer/pages/modules.ts';
import { Request } from '../../runtime/explorer/request.ts';
import { deployAgents, order } from './agents.js';

const SECOND = 1_000_000_000n;
/** In seconds: the test kit's trusting period. */
const FORTNIGHT = 14 * 86_400;

function ask(chain, route, parameters = {}) {
  const status = { node_info: {}, sync_info: { latest_block_time: formatTime(chain.time) } };
  const query = async (request) => chain.application.query({ prove: false, ...request });
  const sources = {
    application: () => ({ query }),
    transport: async () => JSON.stringify({ result: status }),
  };
  return route(new Chain(sources), new Request(new URLSearchParams(parameters)));
}

describe('the explorer on state', () => {
  let a, b, start;
  const channel = { port: 'owner', channel: 'channel-0' };

  before(async () => {
    [a, b] = [
      await TestChain.create({ chainId: 'a-1', time: new Date('2030-01-01T00:00:00Z') }),
      await TestChain.create({ chainId: 'b-1', time: new Date('2030-01-01T00:00:00Z') }),
    ];
    await deployAgents(a, ['owner', 'middle', 'end']);
    await deployAgents(b, ['owner']);
    for (const chain of [a, b]) await order(chain, ['owner', 'bind', { port: 'owner' }]);
    const link = await connect(a, b);
    await link.openChannel({ portA: 'owner', portB: 'owner', version: 'v1' });
    start = link.snapshot();
  });
  afterEach(() => start.restore());
  after(() => Promise.all([a.close(), b.close()]));

  it('shows the engine that runs each module now', async () => {
    const engines = async () =>
      (await ask(b, modules)).items
        .filter(({ name }) => !name.startsWith('ibc/'))
        .map(({ name, engine }) => `${name} ${engine}`);
    expect(await engines()).to.eql(['owner interpreter', 'transfer jit']);
    await b.withdrawCode(b.module('transfer').info().codeHash);
    expect(await engines()).to.eql(['owner interpreter', 'transfer interpreter']);
  });

  /** A line for each hold under a resource: its holders from the top down, then its terms. */
  async function tree(root, parameters) {
    const { holds } = await ask(a, authority, parameters);
    const pathOf = ({ module, name, source }) =>
      `${source ? `${pathOf(holds.find(({ key }) => key === source))} > ` : ''}${name === undefined ? `(${module})` : module}`;
    return holds
      .filter((hold) => hold.root === root)
      .map((hold) =>
        [pathOf(hold), hold.resource, hold.rights.join(), hold.status, ...hold.limits].join(' | '),
      )
      .sort();
  }
  const PORT = 'owner | port/owner | open,send,close,acknowledge,adopt,release,keep,pass | live';
  const lendChannel = () =>
    order(
      a,
      [
        'owner',
        'lend',
        { ...channel, to: 'middle', name: 'loan', terms: { rights: ['send', 'keep', 'pass'], uses: 2 } },
      ],
      [
        'middle',
        'lend',
        { kept: 'loan', to: 'end', name: 'loan', terms: { rights: ['send', 'keep'], uses: 9 } },
      ],
    );

  describe('holds', () => {
    it('follow a channel from its port through two loans, each bound by the limits above it', async () => {
      await lendChannel();
      await order(a, ['end', 'send', { kept: 'loan', text: 'one' }]);
      expect(await tree('port/owner')).to.deep.equal([
        'owner > middle > end | port/owner/channel-0 | send,keep | live | 1 use left',
        'owner > middle | port/owner/channel-0 | send,keep,pass | live | 1 use left',
        PORT,
      ]);
      const { holds } = await ask(a, authority);
      expect(
        holds.filter(({ revokers }) => revokers.length > 0).map(({ module, revokers }) => [module, revokers]),
      ).to.have.deep.members([
        ['middle', ['owner']],
        ['end', ['middle']],
      ]);
    });

    for (const [status, end] of Object.entries({
      revoked: () => order(a, ['owner', 'revoke', { from: 'middle', name: 'loan' }]),
      'used up': () => order(a, ...['one', 'two'].map((text) => ['middle', 'send', { kept: 'loan', text }])),
      paused: () =>
        a.submit([
          {
            typeUrl: '/portcullis.module.v1.MsgPause',
            value: { sender: a.accounts[0].address, module: 'middle' },
          },
        ]),
    })) {
      it(`are ${status} all the way down, just when the chain refuses them`, async () => {
        await lendChannel();
        await end();
        expect((await tree('port/owner')).map((line) => line.split(' | ')[3])).to.deep.equal([
          status,
          status,
          'live',
        ]);
        const refused = await a.module('end').execute('send', { kept: 'loan', text: 'more' });
        expect(refused.error.message).to.include(status);
      });
    }

    it('expire with the block time', async () => {
      const terms = {
        rights: ['send', 'keep'],
        denoms: ['stake'],
        amount: 70n,
        expires: BigInt(Date.UTC(2030, 0, 1, 12)) * 1_000_000n,
      };
      await order(a, ['owner', 'lend', { to: 'end', name: 'pay', terms }]);
      const line = (status) =>
        `owner > end | account/owner | send,keep | ${status} | 70 stake left | until 2030-01-01 12:00:00 UTC`;
      expect(await tree('account/owner')).to.include(line('live'));
      await a.advanceTime(43_200n * SECOND);
      expect(await tree('account/owner')).to.include(line('expired'));
    });

    it('come from their maker when they were handed over unchanged', async () => {
      await order(
        a,
        ['owner', 'share', { ...channel, to: 'middle', name: 'whole' }],
        ['owner', 'create', { name: 'door', rights: ['enter'] }],
        ['owner', 'share', { kept: 'door', to: 'middle', name: 'door' }],
        ['middle', 'share', { kept: 'door', to: 'end', name: 'door' }],
        ['owner', 'release', { name: 'door' }],
      );
      expect(await tree('port/owner')).to.deep.equal([
        'owner > middle | port/owner/channel-0 | send,close,acknowledge,keep,pass | live',
        PORT,
      ]);
      expect(await tree('module/owner/door')).to.deep.equal(
        ['(owner) > end', '(owner) > middle', '(owner)'].map(
          (path) => `${path} | module/owner/door | enter,keep,pass | live`,
        ),
      );
    });

    it('stay in sight when what they came from is deleted', async () => {
      await order(
        a,
        ['owner', 'bind', { port: 'spare' }],
        ['owner', 'lend', { port: 'spare', to: 'middle', name: 'loan', terms: { rights: ['send', 'keep'] } }],
        ['owner', 'share', { port: 'spare', to: 'end', name: 'whole' }],
        ['owner', 'unbind', { port: 'spare' }],
      );
      expect(await tree('port/spare')).to.deep.equal(['middle | port/spare | send,keep | deleted']);
      expect(await tree('deleted/')).to.deep.equal(['end | deleted/ |  | deleted']);
    });

    it('are cut at the limit, and can then be asked for by resource or by module', async () => {
      await lendChannel();
      await order(a, ['end', 'createMany', { count: 300 }]);
      const usual = EXPLORER_LIMITS.holdings;
      expect(
        (await ask(a, authority)).holds.filter(({ resource }) => resource.startsWith('module/end/')),
      ).to.have.length(300);
      try {
        EXPLORER_LIMITS.holdings = 200;
        const { holds, isComplete } = await ask(a, authority);
        expect([isComplete, holds.length < 300]).to.deep.equal([false, true]);
        expect(await tree('port/owner', { resource: 'port/owner/channel-0' }))
          .to.have.length(3)
          .and.include(PORT);
        expect(await tree('port/owner', { module: 'middle' }))
          .to.have.length(3)
          .and.include(PORT);
      } finally {
        EXPLORER_LIMITS.holdings = usual;
      }
    });

    it('are read in smaller pages when a query runs out of gas', async () => {
      const thrifty = await TestChain.create({ queryGasLimit: 20_000 });
      try {
        await deployAgents(thrifty, ['many']);
        await order(thrifty, ['many', 'createMany', { count: 200 }]);
        const { holds, isComplete } = await ask(thrifty, authority, { resource: 'module/many' });
        expect([holds.length, isComplete]).to.deep.equal([200, true]);
      } finally {
        await thrifty.close();
      }
    });
  });

  it('counts a client down to the very block in which the chain calls it expired', async () => {
    const read = async () => (await ask(a, clients)).items[0];
    const { expiry, updated, ...client } = await read();
    expect(client).to.include({ id: '07-tendermint-0', chainId: 'b-1', status: 'active' });
    expect([expiry.period, Date.parse(expiry.time) - Date.parse(updated)]).to.deep.equal([
      FORTNIGHT,
      FORTNIGHT * 1000,
    ]);
    await a.advanceTime(BigInt(expiry.secondsLeft - 10) * SECOND);
    for (let isExpired = false; !isExpired; await a.nextBlock()) {
      const { status, expiry } = await read();
      isExpired = expiry.secondsLeft <= 0;
      expect(status).to.equal(isExpired ? 'expired' : 'active');
    }
  });

  it("counts a channel's packets in flight", async () => {
    await order(a, ...['one', 'two'].map((text) => ['owner', 'send', { ...channel, text }]));
    expect((await ask(a, channels)).items[0]).to.deep.include({
      ...channel,
      state: 'open',
      module: 'owner',
      version: 'v1',
      counterparty: channel,
      sent: '2',
      inFlight: { count: 2, isMore: false },
    });
  });
});
