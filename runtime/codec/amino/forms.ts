// Which types have an Amino form, and where it departs from the plain rules. The chain and the converters for CosmJS
// both go by this, and it is part of consensus. Like the rest of this folder, it uses nothing of Node's.
import type { MessageType } from '../protobuf.ts';
import * as authz from '../schemas/authz.ts';
import * as bank from '../schemas/bank.ts';
import { Coin } from '../schemas/base.ts';
import * as celestia from '../schemas/celestia.ts';
import * as chain from '../schemas/chain.ts';
import * as feegrant from '../schemas/feegrant.ts';
import * as flows from '../schemas/flow.ts';
import * as gmp from '../schemas/gmp.ts';
import * as routes from '../schemas/ibc-channel-v2.ts';
import * as channels from '../schemas/ibc-channel.ts';
import * as counterparties from '../schemas/ibc-client-v2.ts';
import * as clients from '../schemas/ibc-client.ts';
import * as connections from '../schemas/ibc-connection.ts';
import * as interchainAccounts from '../schemas/interchain-accounts.ts';
import * as moduleClients from '../schemas/module-client.ts';
import * as modules from '../schemas/module.ts';
import * as rateLimits from '../schemas/rate-limit.ts';
import * as tendermint from '../schemas/tendermint-client.ts';
import * as transfer from '../schemas/transfer.ts';
import * as upgrade from '../schemas/upgrade.ts';

type Type = MessageType<unknown>;

/** All that a transaction can hold. A new file of messages is added here. */
export const AMINO_MESSAGES: readonly Type[] = [
  authz,
  bank,
  chain,
  channels,
  clients,
  connections,
  counterparties,
  feegrant,
  flows,
  gmp,
  interchainAccounts,
  moduleClients,
  modules,
  rateLimits,
  routes,
  transfer,
  upgrade,
].flatMap((schemas) =>
  Object.entries(schemas).flatMap(([name, type]) =>
    /^Msg\w+(?<!Response)$/.test(name) ? [type as Type] : [],
  ),
);

/** What the Any in a grant can hold. */
export const GRANT_TYPES: readonly Type[] = [
  authz.GenericAuthorization,
  authz.SendAuthorization,
  authz.TransferAuthorization,
  authz.ExecuteAuthorization,
  feegrant.BasicAllowance,
  feegrant.PeriodicAllowance,
  feegrant.AllowedMsgAllowance,
];

/** Tendermint's headers are not among them: they hold a oneof, which the Cosmos SDK cannot write either. */
const CLIENT_TYPES: readonly Type[] = [
  ...[tendermint, celestia, moduleClients].flatMap((client) => [client.ClientState, client.ConsensusState]),
  moduleClients.ClientMessage,
];

export const AMINO_TYPES: readonly Type[] = [...AMINO_MESSAGES, ...GRANT_TYPES, ...CLIENT_TYPES];

/** A name is one of these and the type's own. In the Cosmos SDK, a type that is given none goes by its URL. */
function namespaceOf(type: Type): string | undefined {
  if (type.name.startsWith('portcullis.')) return CLIENT_TYPES.includes(type) ? undefined : 'portcullis';
  if (type.name.startsWith('ibc.applications.rate_limiting.')) return 'ratelimit';
  if (type === transfer.MsgTransfer || type === clients.MsgRecoverClient) return 'cosmos-sdk';
  return type.name.startsWith('cosmos.') && type !== feegrant.MsgPruneAllowances ? 'cosmos-sdk' : undefined;
}

export function aminoName(type: Type): string {
  const namespace = namespaceOf(type);
  return namespace === undefined ? type.typeUrl : `${namespace}/${type.name.split('.').at(-1)}`;
}

export const typesByUrl: ReadonlyMap<string, Type> = new Map(AMINO_TYPES.map((type) => [type.typeUrl, type]));
export const typesByName: ReadonlyMap<string, Type> = new Map(
  AMINO_TYPES.map((type) => [aminoName(type), type]),
);

/** The lists that are written even when they are empty. */
const KEPT_LISTS = new Map<Type, readonly string[]>([
  [bank.MsgSend, ['amount']],
  [authz.SendAuthorization, ['spendLimit']],
  [feegrant.BasicAllowance, ['spendLimit']],
  [feegrant.PeriodicAllowance, ['periodSpendLimit', 'periodCanSpend']],
]);

export function isKeptWhenEmpty(type: Type, field: string): boolean {
  return KEPT_LISTS.get(type)?.includes(field) ?? false;
}

/** The Cosmos SDK writes an empty one as it writes zero. */
export function isAmount(type: Type, field: string): boolean {
  return type === Coin && field === 'amount';
}

/** A module's argument, which is written as text where other bytes are in base64. */
export function isArgument(type: Type, field: string): boolean {
  return field === 'args' && type.name.startsWith('portcullis.');
}
