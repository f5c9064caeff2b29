// The application can open no port and accept no connection, so its parent listens for CometBFT.
import { lstatSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { parseAbciAddress } from '../abci/server.ts';
import { listen, type Listener } from '../network.ts';

/**
 * Call it once the application holds the store's lock. `handOver` gives the application a copy of a connection, of
 * which nothing has been read. The address that comes back has its scheme.
 */
export async function listenForEngine(
  address: string,
  handOver: (connection: Socket) => Promise<void>,
): Promise<Listener> {
  const options = parseAbciAddress(address);
  // No other node runs on this home, so a socket file is what a killed run left behind.
  if (options.path && lstatSync(options.path, { throwIfNoEntry: false })?.isSocket()) rmSync(options.path);
  const server = createServer({ noDelay: true, pauseOnConnect: true }, (connection) => {
    // Otherwise Node has the server wait for the child's word before it closes, even if the child is dead.
    Object.assign(connection, { server: null });
    void handOver(connection).then(() => connection.destroy());
  });
  const listener = await listen(server, 'ABCI', options);
  return { ...listener, address: `${options.path ? 'unix' : 'tcp'}://${listener.address}` };
}
