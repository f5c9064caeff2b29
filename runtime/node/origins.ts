// Which web pages may call a node.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isIP } from 'node:net';

export const EXTENSION_ORIGINS: readonly string[] = ['chrome-extension://*', 'moz-extension://*'];

/** Pages that this machine serves, and wallets' extensions. */
export const LOCAL_ORIGINS: readonly string[] = [
  ...['localhost', '127.0.0.1', '[::1]'].flatMap((host) => [`http://${host}`, `http://${host}:*`]),
  'https://localhost:*',
  ...EXTENSION_ORIGINS,
];

/** As in CometBFT, one `*` in a pattern stands for any text. */
export function allowsOrigin(patterns: readonly string[], origin: string): boolean {
  return patterns.some((pattern) => {
    const star = pattern.indexOf('*');
    if (star < 0) return pattern === origin;
    return origin.startsWith(pattern.slice(0, star)) && origin.slice(star).endsWith(pattern.slice(star + 1));
  });
}

/** For an image or a link a browser names no origin, and says only that another site asked. */
export function allowsRequest(patterns: readonly string[], headers: IncomingHttpHeaders): boolean {
  if (headers.origin !== undefined) return allowsOrigin(patterns, headers.origin);
  return headers['sec-fetch-site'] !== 'cross-site' || patterns.includes('*');
}

/** An address, or a name that the public DNS cannot have, so that no web site can point it here. */
export const isFixedName = (name: string): boolean =>
  isIP(name.replace(/^\[(.*)\]$/, '$1')) !== 0 || /^[^.]+$|\.(localhost|local|internal|test)$/.test(name);

/**
 * The name by which a request has come to loopback, if a web site could have pointed it there. To a browser the node
 * is then that site. Such a site must name this very port, which a proxy's visitors do not.
 */
export function strangeName({ headers, socket }: IncomingMessage): string | undefined {
  const asked = URL.parse(`http://${headers.host}`);
  const isLoopback = /^(::ffff:)?127\.|^::1$/.test(socket.localAddress ?? '');
  if (asked === null || !isLoopback || Number(asked.port || 80) !== socket.localPort) return undefined;
  return isFixedName(asked.hostname) ? undefined : asked.hostname;
}

/** A page names no origin when it GETs from its own site, so the name in the request stands for that. */
export function allowsName(patterns: readonly string[], ownName: string, request: IncomingMessage): boolean {
  if (request.method === 'POST' || (strangeName(request) ?? ownName) === ownName) return true;
  return allowsOrigin(patterns, `http://${request.headers.host}`);
}
