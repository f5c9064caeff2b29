// Flows as the client, the commands and the explorer show them, on one node.
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from 'portcullis/client';
import { describeFlowEvent } from '../../runtime/cli/dev/flow-activity.ts';
import { formatFlow } from '../../runtime/cli/wallet/flow-actions.ts';
import { serveExplorer } from '../../runtime/explorer/server.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { valueOf } from '../support/modules.js';
import { portcullis, until } from '../support/nodes.js';
import { createHome } from '../support/senders.js';
import { actorCode } from './support.js';

const LABEL = '<b>one</b>\n\u202etwo';

describe('a flow on a node', () => {
  let node, actor;
  const sender = testAccount(0).address;
  const ask = async (page, parameters) =>
    (await fetch(`${node.addresses.explorer}/api/${page}?${new URLSearchParams(parameters)}`)).json();
  before(async () => {
    const code = await actorCode();
    const home = createHome({
      settings: { logLevel: 'none', readers: 0, explorer: true, explorerPort: 0 },
      edit: (genesis) => genesis.app_state.modules.deploy.push({ name: 'actor', code, admin: sender }),
    });
    node = await startDevNode(home, 50, undefined, serveExplorer);
    const signer = await DirectSecp256k1Wallet.fromKey(testAccount(0).privateKey);
    actor = (await PortcullisClient.connect(node.addresses.rpc, { signer })).module('actor');
  });
  after(() => node.stop());

  it('shows its steps and what it waits for, and then how it ended', async () => {
    const started = await actor.execute('act', [['note', LABEL], ['catch', 'fragile'], 'signal']);
    const { value: id, height } = started;
    expect(started.events.flatMap(describeFlowEvent)).to.eql([
      `flow actor.act #1 waits for signal go from ${sender}`,
    ]);
    const lines = formatFlow(await actor.flow(id)).split('\n');
    expect(lines[0]).to.match(/^1 "act" waiting for signal "go from cosmos1\w+" until 20/);
    expect(lines.slice(2)).to.eql([
      `  1. step ${JSON.stringify(LABEL)} at height ${height}: done`,
      `  2. step at height ${height}: error {"code":"MINE","message":"broken"}`,
    ]);
    const page = await ask('flow', { module: 'actor', id });
    expect(page.wait).to.include({ kind: 'signal', label: `go from ${sender}` });
    expect(page.steps.map(({ label, outcome }) => [label, outcome])).to.eql([
      ['<b>one</b>\n⟨U+202E⟩two', 'value'],
      ['', 'error'],
    ]);
    expect((await ask('flows', { module: 'actor' })).items.map((each) => each.id)).to.eql(['1']);

    expect(await valueOf(actor.signalFlow(id, 'go', 'now'))).to.eql({ status: 'done' });
    expect((await actor.flow(id, { height })).status).to.equal('waiting');
    expect((await ask('flows', { module: 'actor', ended: 'yes' })).items[0]).to.include({ status: 'done' });
    const { stdout } = await portcullis('flow', 'show', 'actor', '1', '--node', node.addresses.rpc, '--json');
    expect(JSON.parse(stdout).flow.result[2]).to.eql({ sender, funds: [], value: 'now' });
  });

  it('is retried and cancelled by the client', async () => {
    const id = await valueOf(actor.execute('act', [['sleep', 1n], 'fragile', 'sleep']));
    await until(async () => (await actor.flows())[0].status === 'stalled', 'the flow to stall');
    await valueOf(actor.execute('set', ['mended', true]));
    expect(await valueOf(actor.retryFlow(id))).to.eql({ status: 'waiting' });
    expect(await valueOf(actor.cancelFlow(id))).to.eql({ status: 'cancelled' });
  });
});
