// The queries that the kits, the commands and the explorer make of a chain, each with its path and its types.
import type { Input, MessageType } from './protobuf.ts';
import * as auth from './schemas/auth.ts';
import * as authz from './schemas/authz.ts';
import * as bank from './schemas/bank.ts';
import * as capability from './schemas/capability.ts';
import * as chain from './schemas/chain.ts';
import * as feegrant from './schemas/feegrant.ts';
import * as flow from './schemas/flow.ts';
import * as channelV2 from './schemas/ibc-channel-v2.ts';
import * as channel from './schemas/ibc-channel.ts';
import * as clientV2 from './schemas/ibc-client-v2.ts';
import * as client from './schemas/ibc-client.ts';
import * as connection from './schemas/ibc-connection.ts';
import * as port from './schemas/ibc-port.ts';
import * as interchainAccounts from './schemas/interchain-accounts.ts';
import * as module from './schemas/module.ts';
import * as schedule from './schemas/schedule.ts';
import { SimulateRequest, SimulateResponse } from './schemas/tx.ts';
import * as upgrade from './schemas/upgrade.ts';

export interface Query<Request, Response> {
  /** As in gRPC: `/<service>/<name>`. */
  readonly path: string;
  readonly request: MessageType<Request>;
  readonly response: MessageType<Response>;
}

/** What a query is asked with. */
export type Question<Request> = NoInfer<Input<Request>>;

type NameIn<Key> = Key extends `Query${infer Name}Response` ? Name : never;

type QueriesOf<Schemas> = {
  readonly [Key in keyof Schemas as NameIn<Key>]: {
    readonly path: string;
    readonly request: Schemas[`Query${NameIn<Key>}Request` & keyof Schemas];
    readonly response: Schemas[Key];
  };
};

/** The path follows from the request's name. */
export function queryOf<Request, Response>(
  request: MessageType<Request>,
  response: MessageType<Response>,
  service = 'Query',
): Query<Request, Response> {
  return { path: request.typeUrl.replace(/(?:Query)?(\w+)Request$/, `${service}/$1`), request, response };
}

/** One for each `Query<Name>Response` in a file of schemas, with its `Query<Name>Request`. */
export function queriesOf<Schemas extends object>(schemas: Schemas): QueriesOf<Schemas> {
  const types = schemas as Record<string, MessageType<unknown>>;
  const names = Object.keys(types).flatMap((key) => /^Query(\w+)Response$/.exec(key)?.[1] ?? []);
  return Object.fromEntries(
    names.map((name) => [name, queryOf(types[`Query${name}Request`]!, types[`Query${name}Response`]!)]),
  ) as QueriesOf<Schemas>;
}

export const queries = {
  auth: { ...queriesOf(auth), Bech32Prefix: queryOf(auth.Bech32PrefixRequest, auth.Bech32PrefixResponse) },
  authz: queriesOf(authz),
  bank: queriesOf(bank),
  capability: {
    ...queriesOf(capability),
    Authority: queryOf(capability.QueryAuthorityRequest, capability.QueryHoldingsResponse),
  },
  chain: { ...queriesOf(chain), Validators: queryOf(chain.QueryValidatorsRequest, chain.Validators) },
  channel: queriesOf(channel),
  channelV2: queriesOf(channelV2),
  client: queriesOf(client),
  clientV2: queriesOf(clientV2),
  connection: queriesOf(connection),
  feegrant: queriesOf(feegrant),
  flow: queriesOf(flow),
  interchainAccounts: queriesOf(interchainAccounts),
  module: queriesOf(module),
  port: queriesOf(port),
  schedule: queriesOf(schedule),
  tx: { Simulate: queryOf(SimulateRequest, SimulateResponse, 'Service') },
  upgrade: queriesOf(upgrade),
};
