// Another chain's node, played by a server of this test's.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { expect } from 'chai';
import { NODE_LIMITS } from '../../runtime/node/limits.ts';
import { findPacket } from '../../runtime/node/remote/packets.ts';
import { RemoteNode } from '../../runtime/node/remote/remote-node.ts';
import { expectRejection } from '../support/errors.js';

const status = (version, index = 'on') => ({
  node_info: { network: 'old-1', version, other: { tx_index: index } },
  sync_info: { latest_block_height: '9', latest_block_time: '2025-01-01T00:00:00.5Z', catching_up: false },
});

describe('a remote node', () => {
  let server, host, answers, requests;

  before(async () => {
    server = createServer(async (request, response) => {
      const { method, params } = JSON.parse(Buffer.concat(await request.toArray()).toString() || '{}');
      requests.push([request.url, request.headers.authorization]);
      const answer = answers[method];
      if (typeof answer === 'function') answer(response, params);
      else
        response.end(
          JSON.stringify(answer ? { result: answer } : { error: { message: 'Method not found' } }),
        );
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    host = `127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => (requests = []));
  after(() => (server.close(), server.closeAllConnections()));

  it("finds a packet in a block's own events, in base64 and as text, as CometBFT 0.34 and early ibc-go have them", async () => {
    const attributes = Object.entries({
      packet_data: 'hello',
      packet_sequence: '7',
      packet_src_channel: 'channel-2',
      packet_timeout_height: '1-50',
      packet_timeout_timestamp: '0',
    }).map(([key, value]) => ({ key: btoa(key), value: btoa(value) }));
    answers = {
      status: status('0.34.27'),
      tx_search: { txs: null, total_count: '0' },
      block_search: { blocks: [{ block: { header: { height: '5' } } }] },
      block_results: { begin_block_events: null, end_block_events: [{ type: 'send_packet', attributes }] },
    };
    const node = await RemoteNode.connect(`tcp://${host}`);
    const { packet } = await findPacket(node, 'send_packet', 'channel-2', 7n);
    expect([Buffer.from(packet.data).toString(), packet.timeoutHeight.revisionHeight]).to.eql(['hello', 50n]);
    delete answers.block_search;
    expect(await findPacket(node, 'send_packet', 'channel-2', 7n)).to.equal(undefined);
    await expectRejection(findPacket(node, 'send_packet', "x' OR '", 7n), 'INVALID_ARGUMENT');
  });

  it("reads a block's gas limit while the latest block is still running", async () => {
    // With no height CometBFT means the next block, whose parameters it stores only once this one has run.
    const result = { consensus_params: { block: { max_gas: '500' } } };
    const error = { message: 'Internal error', data: 'could not find consensus params for height #10' };
    answers = {
      status: status('0.38.25'),
      abci_info: { response: { last_block_height: '8' } },
      consensus_params: (response, { height = '10' }) =>
        response.end(JSON.stringify(Number(height) < 10 ? { result } : { error })),
    };
    expect(await (await RemoteNode.connect(`http://${host}`)).maxBlockGas()).to.equal(500n);
  });

  it('follows no redirect, and keeps the password and the path out of its errors', async () => {
    answers = { status: (response) => response.writeHead(307, { location: '/elsewhere' }).end() };
    const error = await expectRejection(RemoteNode.connect(`http://me:s%40fe@${host}/key`), 'UNAVAILABLE');
    expect(requests).to.eql([['/key', `Basic ${btoa('me:s@fe')}`]]);
    expect(error.message)
      .to.include(host)
      .and.not.match(/fe@|key/);
  });

  it('says what is wrong with an address, a server or an index', async () => {
    const connect = (answer) => ((answers = { status: answer }), RemoteNode.connect(`http://${host}`));
    await expectRejection(RemoteNode.connect(host), 'INVALID_ARGUMENT', /http or https/);
    await expectRejection(
      connect((response) => response.writeHead(502).end('<html>')),
      'UNAVAILABLE',
      /HTTP 502/,
    );
    await expectRejection(connect({ node_info: 1 }), 'UNAVAILABLE', /as CometBFT does/);
    await expectRejection(connect(status('0.38.0', 'off')), 'NOT_SUPPORTED', /no index/);
  });

  it('stops reading an answer that is too large', async () => {
    const megabyte = Buffer.alloc(2 ** 20, ' ');
    const flood = Array(NODE_LIMITS.responseBytes / megabyte.length + 1).fill(megabyte);
    answers = { status: (response) => Readable.from(flood).pipe(response) };
    await expectRejection(RemoteNode.connect(`http://${host}`), 'UNAVAILABLE', /its answer is over/);
  });

  it("lets no other chain's text add to a search", async () => {
    answers = { status: status('0.38.25'), tx_search: { txs: [], total_count: '0' } };
    const node = await RemoteNode.connect(`http://${host}`);
    await expectRejection(findPacket(node, 'recv_packet', "x' AND tx.height>'0", 1n), 'INVALID_ARGUMENT');
    expect(requests).to.have.length(1);
  });
});
