// A sender that takes little of the machine: an HTTP client would take more of it than a node does.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';

/** CometBFT takes nothing while it is behind with its rechecks. */
const TRY_AGAIN = /mempool is still rechecking/;

/** `tx` is in base64. */
export function broadcastRequest(tx) {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'broadcast_tx_sync', params: { tx } });
  return Buffer.from(`POST / HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
}

/** One request after another, on one connection. Gives the hash of the last transaction, in hexadecimal. */
export async function broadcastEach(url, requests) {
  const { hostname, port } = new URL(url);
  const socket = connect({ host: hostname, port, noDelay: true }).setEncoding('latin1');
  let answer;
  for (const request of requests) {
    for (;;) {
      socket.write(request);
      answer = '';
      while (!answer.includes('}}')) answer += await once(socket, 'data');
      if (!TRY_AGAIN.test(answer)) break;
      await setTimeout(10);
    }
    if (!answer.includes('"code":0')) throw new Error(`a transaction was refused: ${answer}`);
  }
  socket.destroy();
  return /"hash":"(\w+)"/.exec(answer)[1];
}
