import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';

/** Stands between a client and a node. `alter(request, ask)` may give another answer, and `cut` drops all that passes. */
export async function startProxy(target) {
  const sockets = new Set();
  const ask = async (request) =>
    (await fetch(target, { method: 'POST', body: JSON.stringify(request) })).json();
  const server = createServer(async (request, response) => {
    try {
      const json = JSON.parse(await text(request));
      response.end(JSON.stringify((await proxy.alter?.(json, ask)) ?? (await ask(json))));
    } catch {
      response.destroy();
    }
  });
  server.on('connection', (socket) => (proxy.isCut ? socket.destroy() : sockets.add(socket)));
  server.on('upgrade', ({ url, headers }, socket) => {
    const onward = connect(new URL(target).port, '127.0.0.1');
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    for (const [from, to] of [
      [socket, onward],
      [onward, socket],
    ])
      from
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to);
    proxy.websockets++;
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    websockets: 0,
    cut() {
      proxy.isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    mend: () => Object.assign(proxy, { isCut: false, alter: undefined }),
    close: () => (proxy.cut(), server.close()),
  };
  return proxy;
}
