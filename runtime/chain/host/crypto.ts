import { ripemd160 } from '@noble/hashes/legacy.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import {
  flawOfKey,
  flawOfSignature,
  P256,
  recoverSecp256k1,
  SECP256K1,
  type Curve,
  type SignedDigest,
} from '../../codec/ecdsa.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { SIGNATURE_PRICES, verifyEd25519 } from '../../codec/signatures.ts';
import { reads, type HostCalls } from './host-call.ts';
import { logFor } from './log.ts';
import { asBoolean, asBytes, asFields, asUint64, optional } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

const DIGESTS = { sha256, sha512, keccak256: keccak_256, ripemd160 } as const;

function isHashName(name: unknown): name is keyof typeof DIGESTS {
  return typeof name === 'string' && Object.hasOwn(DIGESTS, name);
}

const CURVES = new Map<unknown, Curve>([
  ['secp256k1', SECP256K1],
  ['p256', P256],
]);

function asSignedDigest(digest: unknown, signature: unknown, allowHighS: unknown): SignedDigest {
  return {
    digest: asBytes(digest, 'what was signed'),
    signature: asBytes(signature, 'a signature'),
    allowHighS: optional(allowHighS, 'allowHighS', asBoolean),
  };
}

/** Ethereum's signatures add 27 to it. */
function asRecoveryId(value: unknown): number | undefined {
  const id = Number(asUint64(value, 'a recovery id'));
  return id <= 3 ? id : id === 27 || id === 28 ? id - 27 : undefined;
}

export const cryptoCalls: HostCalls = {
  hash: reads((_frame, context, parameters) => {
    const name = parameters.at(0);
    if (!isHashName(name)) fail('INVALID_ARGUMENT', 'there is no such hash');
    const data = asBytes(parameters.at(1), 'the data to hash');
    context.gas.consume(CALL_PRICES[name] + data.length * CALL_PRICES[`${name}Byte`], 'hashing', 'crypto');
    return DIGESTS[name](data);
  }),

  // A key or signature may come from anyone, so one of the wrong form is no error. The log tells the author why.
  verifySignature: reads(({ module }, context, parameters) => {
    const kind = parameters.at(0);
    const key = asBytes(parameters.at(1), 'a public key');
    if (kind === 'ed25519') {
      const message = asBytes(parameters.at(2), 'what was signed');
      const signature = asBytes(parameters.at(3), 'a signature');
      if (key.length !== 32 || signature.length !== 64) {
        const flaw = `a key has 32 bytes and a signature 64, not ${key.length} and ${signature.length}`;
        logFor(context, module, `ed25519: ${flaw}`);
      }
      return verifyEd25519(context.gas, key, message, signature);
    }
    const curve = CURVES.get(kind) ?? fail('INVALID_ARGUMENT', 'there is no such kind of signature');
    const { allowHighS } = asFields(parameters.at(4), 'the options', ['allowHighS']);
    const signed = asSignedDigest(parameters.at(2), parameters.at(3), allowHighS);
    context.gas.consume(curve.price, 'a signature check', 'crypto');
    const flaw = flawOfKey(key) ?? flawOfSignature(curve, signed);
    if (flaw === undefined) return curve.verify(key, signed);
    logFor(context, module, `${kind as string}: ${flaw}`);
    return false;
  }),

  recoverKey: reads(({ module }, context, parameters) => {
    const options = asFields(parameters.at(3), 'the options', ['allowHighS', 'compressed']);
    const signed = asSignedDigest(parameters.at(0), parameters.at(1), options.allowHighS);
    const recovery = asRecoveryId(parameters.at(2));
    const compressed = optional(options.compressed, 'compressed', asBoolean) ?? false;
    context.gas.consume(SIGNATURE_PRICES.secp256k1Recovery, 'recovering a key', 'crypto');
    const flaw = flawOfSignature(SECP256K1, signed);
    if (flaw === undefined && recovery !== undefined) return recoverSecp256k1(signed, recovery, compressed);
    logFor(context, module, `secp256k1: ${flaw ?? 'a recovery id is 0 to 3, 27 or 28'}`);
    return undefined;
  }),
};
