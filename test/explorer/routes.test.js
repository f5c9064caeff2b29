import { expect } from 'chai';
import { MsgUpdateClientConfig } from '../../runtime/codec/schemas/ibc-client-v2.ts';
import { packetLink } from '../../runtime/explorer/packet-events.ts';
import { attributesOf } from '../../runtime/explorer/history.ts';
import { channel, routes } from '../../runtime/explorer/pages/channels.ts';
import { client } from '../../runtime/explorer/pages/clients.ts';
import { packet, packets } from '../../runtime/explorer/pages/packets.ts';
import { search } from '../../runtime/explorer/pages/search.ts';
import { send } from '../clients/support/chains.js';
import { routePair, SECOND } from '../ibc/routes-support.js';
import { valueOf } from '../support/modules.js';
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
    expect(packetLink(event.type, attributesOf(event))).to.deep.equal({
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
});
