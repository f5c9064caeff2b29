// How far an audit takes flows, and what its report says of all that it did not reach.
import { expect } from 'chai';
import { auditModule } from 'portcullis/security';
import { describeReport } from '../../runtime/cli/audit-report.ts';
import { moduleSource } from '../support/modules.js';

describe('an audit of a flow', () => {
  const source = moduleSource(`funds: { pay: ['stake'] }, init: (ctx) => ctx.store.set('clerk', ctx.sender),
    flows: { *pay(flow) {
      const from = yield* flow.step((ctx) => ctx.store.get('clerk'));
      if (!(yield* flow.signal('approve', { timeout: 10n ** 14n, from }))) return 'lapsed';
      const half = { channel: 'channel-0', receiver: 'far', coin: { denom: 'stake', amount: 1n } };
      const first = yield* flow.transfer(half);
      return first + ' ' + (yield* flow.transfer(half));
    } }`);
  const endings = new Set();
  let coverage;

  before(async () => {
    const noteEndings = ({ module }) => {
      for (const { id } of module.flows({ ended: true })) endings.add(module.flow(id).result);
    };
    const calls = [{ method: 'pay', funds: '2stake', signer: 1 }];
    ({ coverage } = await auditModule({ source, calls, invariants: { noteEndings } }));
  });

  it('signals mostly from the account that is awaited, and sometimes from one that is refused', () => {
    const { tried, succeeded, refusal } = coverage.find(({ name }) => name.startsWith('the signal approve'));
    expect(succeeded).to.be.above(tried / 2);
    expect(refusal).to.include('is not awaited from');
  });

  it('comes to its deadline, and gives each of two transfers an end of its own', () => {
    expect([...endings]).to.include('lapsed');
    const pairs = [...endings].map((ending) => String(ending).split(' '));
    for (const outcome of ['success', 'error', 'timeout']) {
      const others = pairs.filter(([first, second]) => first === outcome && second !== outcome);
      expect(others, `after ${outcome}`).not.to.eql([]);
    }
  });
});

describe("an audit's report", () => {
  let report, lines;

  before(async () => {
    const lender = moduleSource(`execute: { lend(ctx) {
      const limits = { rights: ['send', 'keep'], denoms: ['stake'], amount: 5000n, uses: 3, expires: 4102444800n * 10n ** 9n };
      ctx.call('audited', 'borrow', ctx.bank.account().attenuate(limits).handle);
    } }`);
    const source = moduleSource(`init: (ctx) => void ctx.ports.bind('shop'),
      execute: { borrow: (ctx, handle) => void ctx.caps.claim('loan', handle), ring() {} },
      flows: { *hold(flow) { yield* flow.signal('release', { timeout: 10n ** 18n }); } },
      ibc: { onChanOpenInit: () => 'shop-1', onChanOpenAck() {} },
      transfer: { onReceived() {} }`);
    const options = {
      source,
      modules: [{ name: 'lender', source: lender }],
      async setup({ module, modules }) {
        await module.execute('hold');
        return modules.lender.execute('lend');
      },
      calls: [{ method: 'ring' }],
      signals: [{ name: 'absent' }],
      // Broken from the start, so that no step is taken.
      invariants: { stop: () => false },
      runs: 1,
      steps: 1,
    };
    report = await auditModule(options);
    lines = describeReport(report, options).split('\n');
  });

  it('lists all that was declared or discovered, and never tried', () => {
    const names = [
      ...['a packet', 'a scheduled call of audited', 'a timeout', 'a transfer to audited', 'an ack'],
      ...['an error ack', 'another channel', 'audited.borrow', 'audited.hold', 'audited.ring'],
      ...[
        'cancelling audited.hold',
        'closing the channel',
        'lender.lend',
        'the signal absent, as in signals[0]',
      ],
      ...['the signal release to audited.hold', 'time passing'],
    ];
    expect(lines.filter((line) => /^(never|ran)/.test(line))).to.eql(
      names.map((name) => `never  ${name}: not tried`),
    );
  });

  it('does not let one call of a method hide another that was never made', async () => {
    const calls = Array.from({ length: 13 }, (_, args) => ({ method: 'ring', args }));
    const source = moduleSource(
      `execute: { ring: (ctx, args) => ctx.store.set('last', args) }, query: { last: (ctx) => ctx.store.get('last') }`,
    );
    const made = new Set();
    const note = async ({ module }) => void made.add(await module.query('last'));
    const { coverage } = await auditModule({ source, calls, invariants: { note }, runs: 3, steps: 4 });
    const missed = calls.filter(({ args }) => !made.has(args));
    expect(missed.length).to.be.within(1, 12);
    expect(
      coverage.filter(({ name, tried }) => name.includes('ring') && tried === 0).map(({ name }) => name),
    ).to.have.members(missed.map(({ args }) => `audited.ring, as in calls[${args}]`));
  });

  it('gives the holder and the limits of a loan', () => {
    expect(report.authority.find(({ name }) => name === 'loan')).to.include({
      holder: 'audited',
      amount: 5000n,
    });
    expect(lines.join('\n')).to.match(
      /^holds {2}audited has account\/lender: send, keep; at most 5000stake; 3 uses left; until 2100-01-01T/m,
    );
  });
});
