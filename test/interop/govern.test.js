import { expect } from 'chai';
import { runCommand, startDev } from '../support/nodes.js';
import { clientOf } from '../compatibility/archives.js';

describe('the commands for parameters, the authority and plans', () => {
  let node;
  before(async () => (node = await startDev()));
  after(() => node?.stop());

  const run = (account, ...words) =>
    runCommand([...words, '--node', node.rpc], {
      env: { ...process.env, PORTCULLIS_MNEMONIC: node.accounts[account].mnemonic },
    });
  async function succeed(...given) {
    const { status, stdout, stderr } = await run(...given);
    expect(status, stderr).to.equal(0);
    return stdout;
  }

  it('change a running chain, and a client that is already connected follows', async () => {
    const successor = node.accounts[1].address;
    const client = await clientOf(node, node.accounts[2].mnemonic);
    await succeed(0, 'authority', 'propose', successor);
    await succeed(1, 'authority', 'accept');
    const limits = ['--block-gas', '250000', '--block-bytes', '2000000', '--gas-price-floor', '0.5stake'];
    await succeed(1, 'params', 'set', ...limits, '--multipliers', 'jit=2.5', '--multipliers', 'crypto=2');
    expect(await succeed(0, 'params', 'show'))
      .to.match(new RegExp(`^authority +${successor}\nsuccessor +none$`, 'm'))
      .and.match(
        /gas +250000\nblock bytes +2000000\ngas price floor +0.5stake\nmultipliers +jit=2.5,crypto=2$/m,
      );

    // With the client's margin, the estimate for these is above the new block gas.
    const value = {
      fromAddress: client.address,
      toAddress: successor,
      amount: [{ denom: 'stake', amount: '1' }],
    };
    const sends = Array(48).fill({ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value });
    const { ok, gasUsed } = await client.submit(sends, { fee: '125000stake' });
    expect([ok, gasUsed * 13n > 2_500_000n]).to.eql([true, true]);

    const payment = ['plan', 'schedule', 'unpaid', '100000'];
    expect((await run(2, ...payment, '--gas', '100000')).stderr).to.match(/insufficient fees.*--gas-price/);

    await succeed(1, 'plan', 'schedule', 'next', '100000', '--info', 'line\nbreak');
    expect(await succeed(0, 'plan', 'show')).to.equal('"next" at height 100000: "line\\nbreak"\n');
    await succeed(1, 'plan', 'cancel');
    expect(await client.upgradePlan()).to.equal(undefined);
  });

  it('refuse a value that the chain would pass over', async () => {
    const { status, stderr } = await run(
      0,
      'params',
      'set',
      '--block-bytes',
      '2000000',
      '--gas-price-floor',
      '',
    );
    expect([status, stderr]).to.eql([
      2,
      'error: a parameter cannot be empty or zero; to remove the floor, give a price such as 0stake\n',
    ]);
  });
});
