import type { GeneratedType, Registry } from '@cosmjs/proto-signing';
import { AMINO_MESSAGES, GRANT_TYPES } from '../../codec/amino/forms.ts';
import type { MessageType } from '../../codec/protobuf.ts';
import * as authz from '../../codec/schemas/authz.ts';
import * as chain from '../../codec/schemas/chain.ts';
import * as feegrant from '../../codec/schemas/feegrant.ts';
import * as gmp from '../../codec/schemas/gmp.ts';
import * as flows from '../../codec/schemas/flow.ts';
import * as clients from '../../codec/schemas/ibc-client.ts';
import * as interchainAccounts from '../../codec/schemas/interchain-accounts.ts';
import * as moduleClients from '../../codec/schemas/module-client.ts';
import * as modules from '../../codec/schemas/module.ts';
import * as rateLimits from '../../codec/schemas/rate-limit.ts';
import { encodeUserValue } from '../../codec/values.ts';
import { loadCosmjs } from './cosmjs.ts';
import { toGeneratedType } from './generated-types.ts';

const TYPES = [modules, flows, chain, clients, moduleClients]
  .flatMap((schemas) => Object.values(schemas) as MessageType<unknown>[])
  .filter(({ typeUrl }) => /^\/portcullis\..*\.Msg\w+$/.test(typeUrl));

/** CosmJS's default registry lacks ibc-go's, and corrupts a grant that expires between 2038 and 2106. */
const APPLICATION_TYPES = [interchainAccounts, gmp, rateLimits, authz, feegrant]
  .flatMap((schemas) => Object.values(schemas) as MessageType<unknown>[])
  .filter(({ typeUrl }) => /\.(Msg\w+|CosmosTx)$/.test(typeUrl));

function toEntry(type: MessageType<unknown>): [string, GeneratedType] {
  return [type.typeUrl, toGeneratedType(type)];
}

/** This chain's own messages and their responses, to add to a registry that you already have. */
export const portcullisTypes: readonly [string, GeneratedType][] = TYPES.map(toEntry);

/** CosmJS's default messages and all others that this chain takes, for a `SigningStargateClient`. */
export function createRegistry(): Registry {
  const { defaultRegistryTypes } = loadCosmjs('@cosmjs/stargate');
  const signing = loadCosmjs('@cosmjs/proto-signing');
  const known = new Set(defaultRegistryTypes.map(([typeUrl]) => typeUrl));
  const missing = AMINO_MESSAGES.filter(({ typeUrl }) => !known.has(typeUrl));
  const others = [...missing, ...APPLICATION_TYPES, ...GRANT_TYPES].map(toEntry);
  return new signing.Registry([...defaultRegistryTypes, ...others, ...portcullisTypes]);
}

/** A module's argument, as the `args` of a message. */
export function encodeValue(value: unknown): Uint8Array {
  return encodeUserValue(value);
}
