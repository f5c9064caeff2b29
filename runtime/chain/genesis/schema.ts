import * as z from 'zod';
import { fromUtf8 } from '../../codec/bytes.ts';
import { checkShape, parseJson } from '../../codec/json.ts';
import { MAX_BLOCK_GAS, MIN_BLOCK_GAS } from '../params/bounds.ts';
import { checkFormat } from '../params/rules.ts';
import { LARGEST_BLOCK_BYTES } from '../transactions/limits.ts';

/** A number, or its digits in a string, which is the only form that other JSON tools keep exact. */
function wholeNumber(least: bigint, most: bigint): z.ZodType<bigint, string | number | bigint> {
  const error = `must be a whole number from ${least} to ${most}`;
  return z
    .custom<string | number | bigint>(
      (value) =>
        Number.isSafeInteger(value) ||
        typeof value === 'bigint' ||
        (typeof value === 'string' && /^\d{1,80}$/.test(value)),
      { error },
    )
    .transform((value) => BigInt(value))
    .refine((value) => value >= least && value <= most, { error });
}

const MAX_INT64 = 2n ** 63n - 1n;
const DAY = 86_400n;

const Account = z.strictObject({
  address: z.string(),
  balances: z
    .array(z.strictObject({ denom: z.string(), amount: wholeNumber(1n, 2n ** 256n - 1n) }))
    .default([]),
  sequence: wholeNumber(0n, MAX_INT64).default(0n),
  /** Compressed secp256k1. */
  publicKey: z.base64().optional(),
  /** In its place, an encoded LegacyAminoPubKey. */
  multisigKey: z.base64().optional(),
});

/** The rest of an exported chain: every store but those of accounts and balances, key by key. */
const Exported = z.strictObject({
  chainId: z.string(),
  height: wholeNumber(1n, MAX_INT64),
  time: z.string(),
  addressPrefix: z.string(),
  /** If the genesis names another, that one succeeds it. */
  authority: z.string().optional(),
  stores: z.record(z.string(), z.array(z.tuple([z.string(), z.string()]))),
});

const GenesisSchema = z.strictObject({
  format: z.number().optional(),
  priceVersion: z.int().min(1).optional(),
  addressPrefix: z.string().default('cosmos'),
  authority: z.string().optional(),
  pendingAuthority: z.string().optional(),
  feeCollector: z.string().optional(),
  denom: z.string().default('stake'),
  unbondingSeconds: wholeNumber(1n, 36_500n * DAY).default(21n * DAY),
  maxBlockGas: wholeNumber(MIN_BLOCK_GAS, MAX_BLOCK_GAS).optional(),
  maxBlockBytes: wholeNumber(1n, LARGEST_BLOCK_BYTES).optional(),
  gasPriceFloor: z.string().optional(),
  /** By group, as in `{ "storedBytes": 10 }`. */
  priceMultipliers: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  /** Numbered in this order. */
  accounts: z.array(Account).default([]),
  validators: z
    .array(z.strictObject({ publicKey: z.base64(), power: wholeNumber(1n, MAX_INT64) }))
    .default([]),
  modules: z.unknown().optional(),
  exported: Exported.optional(),
  /** Holds further accounts, and further entries of `exported.stores`. */
  stateFile: z
    .strictObject({
      sha256: z.string().regex(/^[0-9a-f]{64}$/, 'must be 64 hexadecimal digits in lower case'),
    })
    .optional(),
});

/** The `app_state` of a genesis file. */
export type Genesis = z.input<typeof GenesisSchema>;
export type CheckedGenesis = z.output<typeof GenesisSchema>;

export function checkAccount(json: unknown, index: number): z.output<typeof Account> {
  return checkShape(Account, json, `genesis.accounts[${index}]`);
}

export function parseGenesis(bytes: Uint8Array): CheckedGenesis {
  const json = bytes.length === 0 ? {} : parseJson(fromUtf8(bytes), 'genesis');
  // First, because a later format will have fields that this one calls misspelt.
  const { format } = checkShape(z.looseObject({ format: z.number().optional() }), json, 'genesis');
  if (format !== undefined) checkFormat(format, 'the genesis');
  return checkShape(GenesisSchema, json, 'genesis');
}
