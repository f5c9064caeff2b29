import { once } from 'node:events';
import { WebSocket } from 'ws';
import { collectGenesis } from '../../runtime/chain/genesis/exported.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { withExport } from '../../runtime/node/home/export.ts';
import { createHome } from '../support/senders.js';
import { rpc } from '../support/nodes.js';

const AN_HOUR = 3_600_000;

/**
 * A dev node whose engine is in this process, and which makes a block only when it is told to. Readers take a
 * second to start, so it has them only if its settings say so.
 */
export async function startNode({ settings, launch, ...options } = {}) {
  const home = createHome({ ...options, settings: { logLevel: 'none', readers: 0, ...settings } });
  const { engine, addresses, stop } = await startDevNode(home, AN_HOUR, launch && (() => launch(home)));
  const call = (method, params) => rpc(addresses.rpc, method, params);
  async function block(...transactions) {
    for (const tx of transactions) {
      const { code, log } = await call('broadcast_tx_sync', { tx });
      if (code !== 0) throw new Error(log);
    }
    const made = once(engine, 'block');
    engine.hurry();
    return Number((await made)[0].record.header.height);
  }
  return { ...addresses, home, engine, call, block, stop };
}

/** `received` has every message so far. */
export async function openWebsocket(node) {
  const socket = new WebSocket(`${node.rpc.replace('http', 'ws')}/websocket`);
  const received = [];
  socket.on('message', (message) => received.push(JSON.parse(message)));
  await once(socket, 'open');
  async function call(id, method, params) {
    socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
    while (!received.some((message) => message.id === id)) await once(socket, 'message');
    return received.find((message) => message.id === id);
  }
  return { socket, received, call };
}

/** The message of the error that a promise must reject with. */
export function refusal(promise) {
  return promise.then(
    () => Promise.reject(new Error('it was not refused')),
    (error) => error.message,
  );
}

export function grpcFrame(message) {
  const head = Buffer.alloc(5);
  head.writeUInt32BE(message.length, 1);
  return Buffer.concat([head, message]);
}

/** What `/health` says, with the HTTP status. */
export async function readHealth(node) {
  const response = await fetch(`${node.metrics}/health`);
  return { status: response.status, ...(await response.json()) };
}

/** What `portcullis export` prints, all in memory. */
export const exportGenesis = (home, height) =>
  withExport(home, height, (file) => ({ ...file, app_state: collectGenesis(file.app_state) }));
