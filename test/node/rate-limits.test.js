import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { expect } from 'chai';
import { QueryCallRequest } from '../../runtime/codec/schemas/module.ts';
import { noteTimeSpent, withTimeSpent } from '../../runtime/node/abci/spent.ts';
import { checkSettings } from '../../runtime/node/home/settings.ts';
import { RateLimits, UNLIMITED } from '../../runtime/node/rate-limits.ts';
import { grpcFrame, openWebsocket, refusal, startNode } from './support.js';

describe('rate limits', () => {
  let now;
  const limitsOf = (settings) => ((now = 0), new RateLimits(checkSettings(settings, 'settings'), () => now));
  const from = (forwarded) => ({ 'x-forwarded-for': forwarded });

  /** How many requests the client is given before the first refusal. */
  function drain(client) {
    for (let count = 0; count < 10_000; count++) {
      try {
        client.count();
      } catch {
        return count;
      }
    }
    return Infinity;
  }

  async function queryTaking(milliseconds) {
    const response = {};
    noteTimeSpent(response, withTimeSpent(new Uint8Array(0), milliseconds));
    return response;
  }

  it('give each client thirty seconds of requests at once, and then a steady rate', () => {
    const limits = limitsOf({ clientQueriesPerSecond: 10 });
    const [one, other] = ['192.0.2.1', '192.0.2.2'].map((address) => limits.clientOf(address, {}));
    expect([drain(one), drain(other)]).to.deep.equal([300, 300]);
    now += 2000;
    expect(drain(one)).to.equal(20);
    now += 3_600_000;
    expect(drain(one)).to.equal(300);
  });

  it('charge slow queries one by one, however many were sent together', async () => {
    const client = limitsOf({}).clientOf('192.0.2.1', {});
    const outcomes = await Promise.allSettled(
      Array.from({ length: 50 }, () => client.spend(() => queryTaking(2000))),
    );
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).to.have.length(2);
    expect(outcomes[2].reason.message).to.equal(
      'a client may have 100 milliseconds of queries each second; wait 11 s and try again',
    );
    now += 11_000;
    await client.spend(() => queryTaking(1));
  });

  it('count an IPv6 network as one client, and an IPv4 address as itself in either form', () => {
    const limits = limitsOf({ clientQueriesPerSecond: 1 });
    const addresses = [
      '2001:db8::1',
      '2001:DB8:0:0:ffff::2',
      '2001:db8:0:1::1',
      '192.0.2.1',
      '::ffff:192.0.2.1',
      '::ffff:c000:202',
      '192.0.2.2',
    ];
    expect(addresses.map((address) => drain(limits.clientOf(address, {})))).to.deep.equal([
      30, 0, 30, 30, 0, 30, 0,
    ]);
  });

  it('believe only a trusted proxy about whom it speaks for', () => {
    const limits = limitsOf({ clientQueriesPerSecond: 1 });
    expect(limits.clientOf('::ffff:127.0.0.1', {})).to.equal(UNLIMITED);
    const clients = [
      limits.clientOf('127.0.0.1', from('127.0.0.1, 192.0.2.1')),
      limits.clientOf('192.0.2.1', from('127.0.0.1')),
      limits.clientOf('::1', from('192.0.2.7, 192.0.2.1, 127.0.0.1')),
      limits.clientOf('127.0.0.1', from('nonsense')),
      limits.clientOf(undefined, {}),
    ];
    expect(clients.map(drain)).to.deep.equal([30, 0, 0, 30, 0]);
  });

  it('are off at zero, and refuse a network that is none', () => {
    expect(drain(limitsOf({ clientQueriesPerSecond: 0 }).clientOf('192.0.2.1', {}))).to.equal(Infinity);
    expect(() => limitsOf({ trustedProxies: ['10.0.0.0/33'] })).to.throw(
      /trustedProxies.*address or a network/,
    );
  });

  it("hold across a node's RPC, websocket and gRPC, and leave other clients alone", async () => {
    const node = await startNode({
      settings: { clientMillisecondsPerSecond: 1, unlimitedClients: [], queryGasLimit: 3_000_000 },
    });
    const session = connectHttp2(node.grpc);
    const path = '/portcullis.module.v1.Query/Call';
    const spin = QueryCallRequest.encode({ module: 'counter', method: 'spin' });
    const params = { path, data: Buffer.from(spin).toString('hex') };
    async function grpcStatus(headers) {
      const stream = session.request({ ':method': 'POST', ':path': path, ...headers }).end(grpcFrame(spin));
      return (await once(stream.resume(), 'response'))[0]['grpc-status'];
    }
    try {
      const spinForEver = async () => {
        for (let count = 0; count < 30; count++) await node.call('abci_query', params);
      };
      expect(await refusal(spinForEver())).to.match(/1 milliseconds of queries each second/);
      const { socket, call } = await openWebsocket(node);
      expect((await call(1, 'abci_query', params)).error.data).to.match(/try again$/);
      socket.terminate();
      // RESOURCE_EXHAUSTED, and then UNKNOWN for running out of gas.
      expect([await grpcStatus(), await grpcStatus(from('192.0.2.1'))]).to.deep.equal(['8', '2']);
      expect((await node.call('status')).sync_info.latest_block_height).to.equal('1');
    } finally {
      session.close();
      await node.stop();
    }
  });
});
