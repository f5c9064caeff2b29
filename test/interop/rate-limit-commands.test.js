import { expect } from 'chai';
import { clientOf } from '../compatibility/archives.js';
import { devArguments, runCommand, startCommand } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

describe('portcullis rate-limit', function () {
  this.timeout(300_000);
  let node;
  before(
    async () =>
      (node = await startCommand(...devArguments({ home: scratchFolder() }), '--pair', '--no-explorer')),
  );
  after(() => node?.stop('SIGINT'));

  const run = (account, line) =>
    runCommand(['rate-limit', ...line.split(' '), '--node', node.rpc], {
      env: { ...process.env, PORTCULLIS_MNEMONIC: node.accounts[account].mnemonic },
    });
  async function succeed(line) {
    const { status, stdout, stderr } = await run(0, line);
    expect(status, stderr).to.equal(0);
    return stdout;
  }

  it('sets, shows and lifts the limits and lists of a running chain', async () => {
    const client = await clientOf(node, node.accounts[1].mnemonic);
    const send = () =>
      client.transfer({
        channel: 'channel-0',
        receiver: client.address,
        amount: '5stake',
        gasLimit: 2_000_000n,
      });
    await succeed('add stake channel-0 --send 0 --receive 10 --hours 24');
    expect((await send()).error.message).to.include('lets channel-0 send 0 more stake');
    await succeed('update stake channel-0 --send 10 --receive 10 --hours 876000');
    expect((await send()).ok).to.equal(true);
    await succeed('blacklist uatom');
    await succeed('whitelist me you');
    expect(await succeed('show')).to.match(
      /^stake on channel-0: send 10% and receive 10% of \d+ in 876000 h; 5 out and 0 in, until 2069-12-07T00:00:00.000Z\nblacklisted: uatom\nwhitelisted: "me" to "you"\n$/,
    );

    await succeed('reset stake channel-0');
    await succeed('blacklist uatom --remove');
    const { limits, blacklist } = JSON.parse(await succeed('show --json'));
    expect([limits[0].outflow, blacklist]).to.eql(['0', []]);
    expect((await run(1, 'remove stake channel-0')).stderr).to.include('only the admin');
    await succeed('remove stake channel-0');
    expect(await succeed('show')).to.include('No rate limit is set.');
  });
});
