// One account for each client, sender and salt, at the address that ibc-go gives it. Senders on other chains compute
// that address, and may fund it, before they first use it.
import { storedMap, utf8, type Account, type Context, type QueryContext } from 'portcullis/sdk';
import { encodeBech32 } from './bech32.ts';

const SPACE = 'gmp-accounts';

export interface Identifier {
  /** On the chain that has the account. */
  readonly client: string;
  readonly sender: string;
  readonly salt: Uint8Array;
}

/** By address, from an account's first use. */
export const identifiers = storedMap<Identifier>('identifiers');

/** Each part follows its length, so no two identifiers have one key. */
function keyOf({ client, sender, salt }: Identifier): Uint8Array {
  const parts = [utf8.encode(client), utf8.encode(sender), salt];
  const key = new Uint8Array(parts.reduce((size, part) => size + 8 + part.length, 0));
  let at = 0;
  for (const part of parts) {
    new DataView(key.buffer).setUint32(at + 4, part.length);
    key.set(part, at + 8);
    at += 8 + part.length;
  }
  return key;
}

export const addressOf = (ctx: QueryContext, identifier: Identifier): string =>
  ctx.accounts.address({ space: SPACE, key: keyOf(identifier) });

export function accountOf(ctx: Context, identifier: Identifier): Account {
  const account = ctx.accounts.get({ space: SPACE, key: keyOf(identifier) });
  const { address } = account;
  if (identifiers.get(ctx, address) === undefined) identifiers.set(ctx, address, identifier);
  return account;
}

/** On a chain whose addresses have this prefix, by the Cosmos SDK's ADR 28. */
export function remoteAddress({ crypto }: QueryContext, prefix: string, identifier: Identifier): string {
  const type = crypto.sha256(utf8.encode('module'));
  return encodeBech32(
    prefix,
    crypto.sha256(Uint8Array.from([...type, ...utf8.encode(`${SPACE}\0`), ...keyOf(identifier)])),
  );
}
