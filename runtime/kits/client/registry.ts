import type { GeneratedType, Registry } from '@cosmjs/proto-signing';
import type { MessageType } from '../../codec/protobuf.ts';
import * as chain from '../../codec/schemas/chain.ts';
import * as gmp from '../../codec/schemas/gmp.ts';
import { MsgSendPacket } from '../../codec/schemas/ibc-channel-v2.ts';
import { MsgRegisterCounterparty, MsgUpdateClientConfig } from '../../codec/schemas/ibc-client-v2.ts';
import * as flows from '../../codec/schemas/flow.ts';
import * as clients from '../../codec/schemas/ibc-client.ts';
import * as interchainAccounts from '../../codec/schemas/interchain-accounts.ts';
import * as moduleClients from '../../codec/schemas/module-client.ts';
import * as modules from '../../codec/schemas/module.ts';
import { MsgCancelUpgrade, MsgSoftwareUpgrade } from '../../codec/schemas/upgrade.ts';
import { encodeUserValue } from '../../codec/values.ts';
import { conform } from '../transactions.ts';
import { loadCosmjs } from './cosmjs.ts';

const TYPES = [modules, flows, chain, clients, moduleClients]
  .flatMap((schemas) => Object.values(schemas) as MessageType<unknown>[])
  .filter(({ typeUrl }) => /^\/portcullis\..*\.Msg\w+$/.test(typeUrl));

/** ibc-go's, which CosmJS's default registry lacks. */
const APPLICATION_TYPES = [interchainAccounts, gmp]
  .flatMap((schemas) => Object.values(schemas) as MessageType<unknown>[])
  .filter(({ typeUrl }) => /\.(Msg\w+|CosmosTx)$/.test(typeUrl));

/** Those that are not a relayer's. */
const IBC_V2_TYPES = [
  MsgRegisterCounterparty,
  MsgUpdateClientConfig,
  clients.MsgDeleteClientCreator,
  MsgSendPacket,
];

function toGeneratedType(type: MessageType<unknown>): GeneratedType {
  return {
    fromPartial: (value: unknown) => type.create(conform(type, value) as never),
    // CosmJS asks only that the writer can finish.
    encode: (value: unknown) => ({ finish: () => type.encode(value as never) }) as never,
    decode: (bytes: Uint8Array) => type.decode(bytes),
  };
}

function toEntry(type: MessageType<unknown>): [string, GeneratedType] {
  return [type.typeUrl, toGeneratedType(type)];
}

/** This chain's own messages and their responses, to add to a registry that you already have. */
export const portcullisTypes: readonly [string, GeneratedType][] = TYPES.map(toEntry);

/** CosmJS's default messages, those for upgrades, IBC v2 and IBC's applications, and this chain's, for a `SigningStargateClient`. */
export function createRegistry(): Registry {
  const { defaultRegistryTypes } = loadCosmjs('@cosmjs/stargate');
  const signing = loadCosmjs('@cosmjs/proto-signing');
  const others = [MsgSoftwareUpgrade, MsgCancelUpgrade, ...IBC_V2_TYPES, ...APPLICATION_TYPES].map(toEntry);
  return new signing.Registry([...defaultRegistryTypes, ...others, ...portcullisTypes]);
}

/** A module's argument, as the `args` of a message. */
export function encodeValue(value: unknown): Uint8Array {
  return encodeUserValue(value);
}
