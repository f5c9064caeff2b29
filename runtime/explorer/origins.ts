// Tells the explorer's own page from other sites, which a visitor's browser lets reach even a loopback port.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { fail, quote } from '../codec/errors.ts';
import type { Settings } from '../node/home/settings.ts';

const ADVICE = 'if that is its name, give its address as "publicAddresses.explorer" in the settings';

/** No stranger's DNS can point one of these here. */
const isFixedName = (name: string, { explorerHost }: Settings): boolean =>
  isIP(name.replace(/^\[(.*)\]$/, '$1')) !== 0 || /(^|\.)localhost$/.test(name) || name === explorerHost;

const publicUrl = ({ publicAddresses }: Settings): URL | null => URL.parse(publicAddresses?.explorer ?? '');

export function checkMayRead({ headers, socket }: IncomingMessage, settings: Settings): void {
  // Another site could not read the answer, but could keep the node busy.
  if (['cross-site', 'same-site'].includes(String(headers['sec-fetch-site'])))
    fail('UNAUTHORIZED', "only the explorer's own page may ask this");
  // A site that points its own name at loopback must name this very port, which a proxy's visitors do not.
  const asked = URL.parse(`http://${headers.host}`);
  const isLoopback = /^(::ffff:)?127\.|^::1$/.test(socket.localAddress ?? '');
  if (asked === null || !isLoopback || Number(asked.port || 80) !== socket.localPort) return;
  if (!isFixedName(asked.hostname, settings) && asked.hostname !== publicUrl(settings)?.hostname)
    fail('UNAUTHORIZED', `the explorer does not answer as ${quote(asked.hostname)}; ${ADVICE}`);
}

/** A browser names the page behind every POST. */
export function checkMaySend({ headers: { origin = '', host } }: IncomingMessage, settings: Settings): void {
  if (origin === publicUrl(settings)?.origin) return;
  const page = URL.parse(origin);
  if (page === null || origin !== `http://${host}` || !isFixedName(page.hostname, settings))
    fail('UNAUTHORIZED', `the explorer takes no calls from a page at ${quote(origin)}; ${ADVICE}`);
}
