// For tests that move tokens over several chains. Names and addresses are worked out here from ICS-20's rules.
import { createHash } from 'node:crypto';
import { toBech32 } from '@cosmjs/encoding';

export const MINUTE = 60_000_000_000n;
export const HOUR = 60n * MINUTE;
export const TRANSFER_PORTS = { portA: 'transfer', portB: 'transfer' };

const sha256 = (text) => createHash('sha256').update(text).digest();

export const denomOf = (path) =>
  path.includes('/') ? `ibc/${sha256(path).toString('hex').toUpperCase()}` : path;

export const escrowOf = (channel) =>
  toBech32('cosmos', sha256(`ics20-1\0transfer/${channel}`).subarray(0, 20));

export const supplyOf = ({ application }, denom) =>
  application.machine.bank.supply(application.scratchState(), denom);

/** The memo of one hop. */
export const via = (channel, receiver, more) => ({
  forward: { receiver, port: 'transfer', channel, ...more },
});

/** The timeout is ten hours, so that it is a later hop's that passes first. */
export function sendTokens(
  chain,
  { channel, receiver = 'pfm', funds, memo = '', timeout = 10n * HOUR, signer },
) {
  const text = typeof memo === 'string' ? memo : JSON.stringify(memo);
  const request = { channel, receiver, memo: text, timeoutTimestamp: chain.time + timeout };
  return chain.module('transfer').execute('send', request, { funds, signer });
}

/** One of ibc-go's messages, such as `Add`, from the authority unless another signs. */
export function changeRateLimit(chain, action, value, signer = chain.authority) {
  const typeUrl = `/ibc.applications.rate_limiting.v1.Msg${action}RateLimit`;
  return chain.submit([{ typeUrl, value: { signer: signer.address, ...value } }], { signer });
}
