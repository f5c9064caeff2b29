import { ripemd160 } from '@noble/hashes/legacy.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { verifyEd25519, verifySecp256k1 } from '../../codec/signatures.ts';
import { reads, type HostCalls } from './host-call.ts';
import { asBytes } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

const DIGESTS = { sha256, sha512, keccak256: keccak_256, ripemd160 } as const;

function isHashName(name: unknown): name is keyof typeof DIGESTS {
  return typeof name === 'string' && Object.hasOwn(DIGESTS, name);
}

const SIGNATURES = new Map<unknown, typeof verifyEd25519>([
  ['ed25519', verifyEd25519],
  ['secp256k1', verifySecp256k1],
]);

export const cryptoCalls: HostCalls = {
  hash: reads((_frame, context, parameters) => {
    const name = parameters.at(0);
    if (!isHashName(name)) fail('INVALID_ARGUMENT', 'there is no such hash');
    const data = asBytes(parameters.at(1), 'the data to hash');
    context.gas.consume(CALL_PRICES[name] + data.length * CALL_PRICES[`${name}Byte`], 'hashing', 'crypto');
    return DIGESTS[name](data);
  }),

  verifySignature: reads((_frame, context, parameters) => {
    const verify =
      SIGNATURES.get(parameters.at(0)) ?? fail('INVALID_ARGUMENT', 'there is no such kind of signature');
    const key = asBytes(parameters.at(1), 'a public key');
    const message = asBytes(parameters.at(2), 'what was signed');
    return verify(context.gas, key, message, asBytes(parameters.at(3), 'a signature'));
  }),
};
