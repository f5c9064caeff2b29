// The keys of a node, in CometBFT's files, and accounts for testing.
import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { concatBytes, fromBase64, toBase64, upperHex } from '../../codec/bytes.ts';
import { checkShape } from '../../codec/json.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { validatorAddress } from '../../clients/tendermint/hashing.ts';

export const ED25519_PUBLIC = 'tendermint/PubKeyEd25519';
const ED25519_PRIVATE = 'tendermint/PrivKeyEd25519';
const SEED_BYTES = 32;

const KeyFile = z.object({
  priv_key: z.object({ type: z.literal(ED25519_PRIVATE), value: z.base64().length(88) }),
});

export const TestAccounts = z.array(z.object({ address: z.string(), mnemonic: z.string() }));
export type TestAccount = z.output<typeof TestAccounts>[number];

export function keyJson(publicKey: Uint8Array): { type: typeof ED25519_PUBLIC; value: string } {
  return { type: ED25519_PUBLIC, value: toBase64(publicKey) };
}

export function createSeed(): Uint8Array {
  return randomBytes(SEED_BYTES);
}

export function addressOfSeed(seed: Uint8Array): Uint8Array {
  return validatorAddress({ ed25519: ed25519PublicKey(seed) });
}

export function nodeKeyFile(seed: Uint8Array): z.output<typeof KeyFile> {
  return { priv_key: { type: ED25519_PRIVATE, value: toBase64(concatBytes(seed, ed25519PublicKey(seed))) } };
}

export function validatorKeyFile(seed: Uint8Array): object {
  return {
    address: upperHex(addressOfSeed(seed)),
    pub_key: keyJson(ed25519PublicKey(seed)),
    ...nodeKeyFile(seed),
  };
}

export function seedOfKeyFile(json: unknown, what: string): Uint8Array {
  return fromBase64(checkShape(KeyFile, json, what).priv_key.value).subarray(0, SEED_BYTES);
}

/** Fresh random accounts, at the path that Cosmos wallets use. */
export async function createTestAccounts(count: number, prefix: string): Promise<TestAccount[]> {
  const { DirectSecp256k1HdWallet } = await import('@cosmjs/proto-signing');
  const accounts: TestAccount[] = [];
  while (accounts.length < count) {
    const wallet = await DirectSecp256k1HdWallet.generate(24, { prefix });
    for (const { address } of await wallet.getAccounts())
      accounts.push({ address, mnemonic: wallet.mnemonic });
  }
  return accounts;
}
