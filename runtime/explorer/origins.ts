// Tells the explorer's own page from other sites, which a visitor's browser lets reach even a loopback port.
import type { IncomingMessage } from 'node:http';
import { fail, quote } from '../codec/errors.ts';
import type { Settings } from '../node/home/settings.ts';
import { isFixedName, strangeName } from '../node/origins.ts';

const ADVICE = 'if that is its name, give its address as "publicAddresses.explorer" in the settings';

const publicUrl = ({ publicAddresses }: Settings): URL | null => URL.parse(publicAddresses?.explorer ?? '');

export function checkMayRead(request: IncomingMessage, settings: Settings): void {
  // Another site could not read the answer, but could keep the node busy.
  if (['cross-site', 'same-site'].includes(String(request.headers['sec-fetch-site'])))
    fail('UNAUTHORIZED', "only the explorer's own page may ask this");
  const name = strangeName(request);
  if (name !== undefined && name !== settings.explorerHost && name !== publicUrl(settings)?.hostname)
    fail('UNAUTHORIZED', `the explorer does not answer as ${quote(name)}; ${ADVICE}`);
}

/** A browser names the page behind every POST. */
export function checkMaySend({ headers: { origin = '', host } }: IncomingMessage, settings: Settings): void {
  if (origin === publicUrl(settings)?.origin) return;
  const name = URL.parse(origin)?.hostname ?? '';
  if (origin !== `http://${host}` || !(isFixedName(name) || name === settings.explorerHost))
    fail('UNAUTHORIZED', `the explorer takes no calls from a page at ${quote(origin)}; ${ADVICE}`);
}
