// What a node serves to anyone: JSON-RPC and gRPC as decoded, and their sockets byte by byte.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { fail } from '../../runtime/codec/errors.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import * as service from '../../runtime/codec/schemas/tx-service.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { answerCall } from '../../runtime/node/grpc/server.ts';
import { Metrics } from '../../runtime/node/metrics.ts';
import { UNLIMITED } from '../../runtime/node/rate-limits.ts';
import { blockMethods } from '../../runtime/node/rpc/blocks.ts';
import { Dispatcher } from '../../runtime/node/rpc/dispatch.ts';
import { transactionMethods } from '../../runtime/node/rpc/transactions.ts';
import { grpcFrame, startNode } from '../node/support.js';
import { Sender } from '../support/senders.js';
import { QUERY_SEEDS } from './transaction.js';

const BALANCE = '/cosmos.bank.v1beta1.Query/AllBalances';
const SERVICE = '/cosmos.tx.v1beta1.Service';
const SEARCH = "tx.height>=1 AND message.action CONTAINS 'Msg' AND a.b<TIME 2020-01-01T00:00:00Z";

let shared;

async function start() {
  const node = await startNode();
  const tx = new Sender(0).add({ gasLimit: 500_000n });
  await node.block(tx);
  const faults = [];
  const sources = {
    application: () => node.engine.application,
    transport: (text) => dispatcher.answer(text, UNLIMITED),
  };
  const dispatcher = new Dispatcher(
    { ...blockMethods(node.engine, node.home), ...transactionMethods(node.engine, sources) },
    new Metrics(async () => ''),
    { error: (_, { reason }) => faults.push(reason) },
  );
  /** Wraps a run, which must leave the application alive and no failure that the node did not expect. */
  const checked =
    (run) =>
    async (...given) => {
      try {
        await run(...given);
      } finally {
        assert.deepEqual([faults, node.engine.application.hasEnded], [[], false]);
      }
    };
  return { node, sources, dispatcher, checked, tx, hash: Buffer.from(sha256(Buffer.from(tx, 'base64'))) };
}

/** The targets that are served share one node. */
export const served = () => (shared ??= start());

export async function stopServing() {
  await (await shared)?.node.stop();
  shared = undefined;
}

/** The text of a POST, or of a GET if it starts with a slash. */
export async function rpc() {
  const { dispatcher, checked, tx, hash } = await served();
  const calls = [
    [
      'abci_query',
      { path: BALANCE, data: Buffer.from(QUERY_SEEDS[0]).toString('hex'), height: '1', prove: false },
    ],
    ['tx', { hash: hash.toString('base64'), prove: true }],
    ['tx_search', { query: SEARCH, page: '1', per_page: 5, order_by: 'desc' }],
    ['block_search', { query: 'block.height>0', page: 1 }],
    ['broadcast_tx_sync', { tx }],
    ['blockchain', ['1', '2']],
    ['validators', { height: '2', page: '1', per_page: '1' }],
    ['header_by_hash', { hash: hash.toString('hex') }],
    ...['block', 'block_results', 'commit', 'consensus_params'].map((name) => [name, { height: 2 }]),
    ['genesis_chunked', { chunk: '1' }],
    ['unconfirmed_txs', { limit: '3' }],
  ].map(([method, params], id) => ({ jsonrpc: '2.0', id, method, params }));
  const urls = [
    '/abci_query?path="/store/acc/key"&data=0x01&prove=true',
    '/abci_query?path=0xff%ff',
    '/tx_search?query="tx.height=2"&page=1',
  ];
  async function ask(text) {
    const url = text.startsWith('/') && URL.parse(text, 'http://node');
    if (!url) return dispatcher.answer(text, UNLIMITED);
    return dispatcher.call(-1, url.pathname.slice(1), Object.fromEntries(url.searchParams), true, UNLIMITED);
  }
  return {
    seeds: [...[...calls, calls.slice(0, 3)].map((each) => JSON.stringify(each)), ...urls].map((text) =>
      Buffer.from(text),
    ),
    run: checked(async (input) => {
      for (const { error, result } of [JSON.parse(await ask(input.toString()))].flat()) {
        if (error) fail('INVALID_REQUEST', error.code === -32_700 ? error.message : error.data);
        assert.notEqual(result.response?.codespace, 'undefined', result.response?.log);
      }
    }),
  };
}

/** One byte chooses the method, and whether the message is framed for it or must frame itself. */
export async function grpc() {
  const { sources, checked, tx, hash } = await served();
  const txBytes = Buffer.from(tx, 'base64');
  const calls = [
    [BALANCE, QUERY_SEEDS[0]],
    [SIMULATE_PATH, SimulateRequest.encode({ txBytes })],
    [`${SERVICE}/BroadcastTx`, service.BroadcastTxRequest.encode({ txBytes })],
    [`${SERVICE}/GetTx`, service.GetTxRequest.encode({ hash: hash.toString('hex') })],
    [`${SERVICE}/GetTxsEvent`, service.GetTxsEventRequest.encode({ query: SEARCH, page: 1n, limit: 2n })],
    [`${SERVICE}/GetTxsEvent`, service.GetTxsEventRequest.encode({ events: ['tx.height=2'], orderBy: 2 })],
  ];
  return {
    seeds: [
      ...calls.map(([, seed], index) => [index, ...seed]),
      [calls.length, ...grpcFrame(QUERY_SEEDS[0])],
    ],
    run: checked(async (input) => {
      const [path] = calls[(input[0] ?? 0) % (calls.length + 1)] ?? [];
      const body = path ? grpcFrame(input.subarray(1)) : input.subarray(1);
      await answerCall(sources, path ?? BALANCE, body).catch((error) => {
        assert.notEqual(error.code, 'NODE_FAULT', error.message);
        throw error;
      });
    }),
  };
}

/** All the bytes of a connection that makes one gRPC call, and perhaps resets it at once with an error code. */
function http2Call(path, message, { resetWith } = {}) {
  function frame(type, flags, stream, payload) {
    const head = Buffer.from([0, 0, 0, type, flags, 0, 0, 0, stream]);
    head.writeUIntBE(payload.length, 0, 3);
    return Buffer.concat([head, Buffer.from(payload)]);
  }
  const headers = {
    ':method': 'POST',
    ':scheme': 'http',
    ':authority': 'node',
    ':path': path,
    'x-cosmos-block-height': '1',
  };
  const literal = (text) => [text.length, ...Buffer.from(text)];
  return Buffer.concat([
    Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n'),
    frame(4, 0, 0, []),
    frame(
      1,
      4,
      1,
      Object.entries(headers).flatMap(([name, value]) => [0, ...literal(name), ...literal(value)]),
    ),
    frame(0, 1, 1, grpcFrame(message)),
    ...(resetWith === undefined ? [] : [frame(3, 0, 1, [0, 0, 0, resetWith])]),
  ]);
}

/** One byte chooses the server. The node is in this process, so whatever would end it ends the run. */
export async function sockets() {
  const { node, checked } = await served();
  const json = '{"jsonrpc":"2.0","id":1,"method":"abci_info"}';
  const head = 'HTTP/1.1\r\nHost: node\r\nOrigin: http://page\r\nX-Forwarded-For: ::1, 127.0.0.1\r\n';
  const subscribe = '{"id":1,"method":"subscribe","params":["tm.event=\'Tx\'"]}';
  const upgrade =
    'Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==';
  const seeds = [
    [0, `GET /abci_query?path=0xff ${head}\r\nOPTIONS / ${head}\r\n`],
    [0, `POST / ${head}Content-Length: ${json.length}\r\n\r\n${json}`],
    [
      0,
      `POST / ${head}Transfer-Encoding: chunked\r\n\r\n${json.length.toString(16)}\r\n${json}\r\n0\r\n\r\n`,
    ],
    [
      0,
      `GET /websocket ${head}${upgrade}\r\n\r\n\x81${String.fromCharCode(0x80 + subscribe.length)}\0\0\0\0${subscribe}`,
    ],
    [1, http2Call(BALANCE, QUERY_SEEDS[0])],
    [1, http2Call('/unknown', QUERY_SEEDS[0], { resetWith: 0 })],
    [1, http2Call(BALANCE, QUERY_SEEDS[0], { resetWith: 8 })],
    [1, http2Call('/grpc.reflection.v1.ServerReflection/ServerReflectionInfo', Buffer.of(0x3a, 0))],
    [
      1,
      http2Call('/grpc.reflection.v1.ServerReflection/ServerReflectionInfo', Buffer.of(0x3a, 0), {
        resetWith: 8,
      }),
    ],
    [2, `GET /health?x ${head}\r\n`],
    [3, `GET /cosmos/bank/v1beta1/supply?pagination.limit=1 ${head}\r\nOPTIONS / ${head}\r\n`],
    [3, `POST /cosmos/tx/v1beta1/txs ${head}Content-Length: 17\r\n\r\n{"txBytes":"AAA"}`],
  ];
  const ports = [node.rpc, node.grpc, node.metrics, node.rest].map((url) => Number(new URL(url).port));
  return {
    seeds: seeds.map(([server, bytes]) => [server, ...Buffer.from(bytes, 'latin1')]),
    // Most mutants are never answered, so they are not waited for long.
    run: checked(async (input, { patience = 5 } = {}) => {
      const socket = connect(ports[(input[0] ?? 0) % ports.length], '127.0.0.1').setEncoding('latin1');
      let answer = '';
      socket.on('data', (text) => (answer += text)).on('error', () => {});
      await once(socket, 'connect');
      await new Promise((resolve) =>
        socket
          .once('data', resolve)
          .once('close', resolve)
          .setTimeout(patience, resolve)
          .write(input.subarray(1)),
      );
      await setTimeout(1);
      socket.resetAndDestroy();
      const [, status] = /^HTTP\/1.1 \d+ ([\w ]+)/.exec(answer) ?? [];
      if (status !== 'OK') fail('INVALID_REQUEST', status ?? (answer === '' ? 'silence' : 'frames'));
    }),
  };
}
