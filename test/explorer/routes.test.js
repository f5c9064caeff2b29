import { expect } from 'chai';
import { MsgExec } from '../../runtime/codec/schemas/authz.ts';
import { MsgUpdateClientConfig } from '../../runtime/codec/schemas/ibc-client-v2.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { packetLink } from '../../runtime/explorer/packet-events.ts';
import { channel, routes } from '../../runtime/explorer/pages/channels.ts';
import { client } from '../../runtime/explorer/pages/clients.ts';
import { packet, packets } from '../../runtime/explorer/pages/packets.ts';
import { search } from '../../runtime/explorer/pages/search.ts';
import { transactions } from '../../runtime/explorer/pages/transactions.ts';
import { send } from '../clients/support/chains.js';
import { routePair, SECOND } from '../ibc/routes-support.js';
import { deployInline, valueOf } from '../support/modules.js';
import { explore } from './indexed.js';

describe('the explorer on IBC v2', () => {
  const { a, b } = routePair();

  it("follows each packet from both ends, and shows the routes and the client's settings", async () => {
    const [askA, askB] = [explore(a.chain), explore(b.chain)];
    const sent = [await a.send('hello'), await a.send('throw'), await a.send('defer'), await a.send('lost')];
    for (const each of sent.slice(0, 2))
      await valueOf(a.relay('acknowledge', each, (await b.receive(each)).ack));
    const { events } = await b.receive(sent[2]);
    await b.chain.advanceTime(1000n * SECOND);
    await valueOf(a.relay('timeout', sent[3]));

    const statuses = async (ask, parameters) =>
      (await ask(packets, parameters)).items.map(({ status }) => status).reverse();
    expect(await statuses(askA, { direction: 'sent' })).to.deep.equal([
      'acknowledged',
      'refused',
      'in flight',
      'timed out',
    ]);
    expect(await statuses(askB, { direction: 'received', channel: b.clientId })).to.deep.equal([
      'acknowledged',
      'refused',
      'awaiting ack',
    ]);
    expect(await statuses(askB, { direction: 'received', channel: a.clientId })).to.deep.equal([]);

    const [here, there] = [a, b].map(({ clientId }) => ({ port: 'probe', channel: clientId }));
    const journey = await askB(packet, { direction: 'received', ...there, sequence: '2' });
    expect(journey).to.include({
      counterpartyChain: 'route-1',
      data: 'throw',
      version: 'v1',
      encoding: 'application/json',
    });
    expect(journey.timeout).to.equal(
      new Date(Number(sent[1].timeoutTimestamp) * 1000).toISOString().replace(/T(.{8}).*/, ' $1 UTC'),
    );
    expect(journey.packet.counterparty).to.deep.equal(here);
    expect(journey.steps[1].log).to.include('a secret cause');
    expect(journey.steps[2].fields.map(({ text }) => text)).to.deep.equal([
      'MODULE_ERROR',
      "IBC v2's universal error",
    ]);
    const { steps } = await askA(packet, { direction: 'sent', ...here, sequence: '4' });
    expect(steps.map(({ title }) => title)).to.deep.equal(['Sent', 'Not received in time', 'Timed out']);
    const event = events.find(({ type }) => type === 'recv_packet');
    expect(packetLink(event)).to.deep.equal({
      page: 'packet',
      direction: 'received',
      ...there,
      sequence: '3',
    });

    const { items } = await askA(routes);
    expect(items).to.deep.equal([await askA(channel, here)]);
    expect(items[0]).to.deep.include({
      module: 'probe',
      sent: '4',
      inFlight: { count: 1, isMore: false },
      counterparty: { port: '', channel: b.clientId },
    });
    expect((await askA(search, { text: 'probe' })).map(({ link }) => link)).to.deep.include({
      page: 'channel',
      ...here,
    });

    const [creator, relayer] = a.chain.accounts.map(({ address }) => address);
    await valueOf(
      send(a.chain, MsgUpdateClientConfig, { clientId: a.clientId, config: { allowedRelayers: [relayer] } }),
    );
    expect(await askA(client, { id: a.clientId })).to.deep.include({
      creator,
      counterparty: b.clientId,
      relayers: [relayer],
    });
  });

  it('finds the ack of a packet that was relayed inside MsgExec, and claims none that a module relayed', async () => {
    const ask = explore(a.chain);
    const courier = await deployInline(
      a.chain,
      'courier',
      'execute: { carry: (ctx, messages) => ctx.accounts.get().submitAfter(messages) }',
    );
    const signer = a.chain.accounts[0].address;
    const acks = [];
    for (const text of ['throw', 'hello', 'throw']) {
      const sent = await a.send(text);
      acks.push(await a.prepare('acknowledge', sent, (await b.receive(sent)).ack));
    }
    const message = (index, more) => acks[index][0].pack({ ...acks[index][1], signer, ...more });
    const exec = (...msgs) => MsgExec.pack({ grantee: signer, msgs });
    await valueOf(a.chain.submit([exec(message(0), exec(message(1)))]));
    const carried = message(2, { signer: courier.address });
    const args = encodeUserValue([{ ...carried, value: new Uint8Array(carried.value) }]);
    // The second is passed over unproved, since the packet is settled by then.
    const forged = message(2, { acknowledgement: acks[1][1].acknowledgement });
    const call = MsgExecute.pack({ sender: signer, module: 'courier', method: 'carry', args });
    await valueOf(a.chain.submit([call, forged]));

    const { items } = await ask(packets, { direction: 'sent' });
    expect(items.map(({ status }) => status).reverse()).to.eql(['refused', 'acknowledged', 'settled']);
    const stepsOf = async (sequence) =>
      (await ask(packet, { direction: 'sent', port: 'probe', channel: a.clientId, sequence })).steps;
    expect((await stepsOf('2')).at(-1).fields[0]).to.include({ name: 'relayer', text: signer });
    expect((await stepsOf('3')).map(({ title }) => title)).to.eql(['Sent', 'Ack delivered']);
    expect((await ask(transactions)).items[1].actions).to.eql(['Exec (Acknowledgement, Exec)']);
  });
});
