// Which web pages may call a node.
import type { IncomingHttpHeaders } from 'node:http';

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
