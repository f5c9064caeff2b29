// ICS-24 identifiers. They become parts of store keys, so none may hold a slash or leave ASCII.
import { Buffer } from '../codec/buffer.ts';
import { defineErrors, errors, fail, quote, type ErrorKind } from '../codec/errors.ts';

export const MAX_UINT64 = 2n ** 64n - 1n;

const hostErrors = defineErrors('host', { INVALID_IDENTIFIER: 2 });

function checkIdentifier(kind: string, id: string, shortest: number, longest: number): void {
  if (id.length < shortest || id.length > longest) {
    fail(
      hostErrors.INVALID_IDENTIFIER,
      `${kind} ${quote(id)} must have ${shortest} to ${longest} characters`,
    );
  }
  if (/[^\w.+#[\]<>-]/.test(id)) {
    fail(hostErrors.INVALID_IDENTIFIER, `${kind} ${quote(id)} may hold only letters, digits and ._+-#[]<>`);
  }
}

export const checkPortId = (id: string): void => checkIdentifier('port id', id, 2, 128);
export const checkChannelId = (id: string): void => checkIdentifier('channel id', id, 8, 64);
export const checkConnectionId = (id: string): void => checkIdentifier('connection id', id, 10, 64);
/** For any chain's client. Those of this chain also have the form that `parseClientId` reads. */
export const checkClientId = (id: string): void => checkIdentifier('client id', id, 4, 64);

/** A type leaves room in a 64-character client id for a hyphen and any 64-bit sequence. */
const CLIENT_TYPE = /^\w[\w-]{0,41}\w$/;

export const isClientType = (type: string): boolean => CLIENT_TYPE.test(type);

export function checkClientType(type: string): void {
  if (!isClientType(type)) {
    fail(
      hostErrors.INVALID_IDENTIFIER,
      `client type ${quote(type)} must be 2 to 43 letters, digits, underscores and inner hyphens`,
    );
  }
}

/** Splits `<type>-<sequence>`. Undefined for an id of any other form. */
export function parseClientId(id: string): { type: string; sequence: bigint } | undefined {
  const hyphen = id.lastIndexOf('-');
  const [type, digits] = [id.slice(0, Math.max(hyphen, 0)), id.slice(hyphen + 1)];
  if (!isClientType(type) || !/^(0|[1-9]\d{0,19})$/.test(digits)) return undefined;
  const sequence = BigInt(digits);
  return sequence > MAX_UINT64 ? undefined : { type, sequence };
}

/** Every channel of this chain has this form, and no client that a route can run over does. */
export const isChannelId = (id: string): boolean => /^channel-\d+$/.test(id);

/**
 * For a client at either end of an IBC v2 route. It takes a channel's place in escrow addresses, denominations and
 * modules' records, so it must be fit for that, and must not be any channel's id.
 */
export function checkRouteClientId(id: string): void {
  checkIdentifier('client id', id, 8, 64);
  const digits = /^\w(?:[\w-]*\w)?-(\d{1,20})$/.exec(id)?.[1];
  if (digits === undefined || BigInt(digits) > MAX_UINT64 || isChannelId(id))
    fail(hostErrors.INVALID_IDENTIFIER, `${quote(id)} is not a client id, such as 07-tendermint-0`);
}

export const MAX_CHAIN_ID_BYTES = 50;

export function checkChainId(chainId: string, kind: ErrorKind = errors.INVALID_CHAIN_ID): void {
  if (!/[^\t-\r ]/.test(chainId) || Buffer.byteLength(chainId) > MAX_CHAIN_ID_BYTES) {
    fail(kind, `chain id ${quote(chainId)} must be 1 to ${MAX_CHAIN_ID_BYTES} bytes and not blank`);
  }
}
