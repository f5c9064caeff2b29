import { fromJson } from '../../codec/protobuf-json.ts';
import { queries } from '../../codec/queries.ts';
import { Order, State } from '../../codec/schemas/ibc-channel.ts';
import * as clients from '../../codec/schemas/ibc-client.ts';
import * as accounts from '../../codec/schemas/interchain-accounts.ts';
import { ClientState } from '../../codec/schemas/tendermint-client.ts';
import { SECOND } from '../../codec/time.ts';
import { allPages } from '../../kits/pages.ts';
import { print, printJson, printTable } from '../output.ts';
import type { KeyFlags, NodeFlags, SigningFlags } from './options.ts';
import { findAccount } from './public-keys.ts';
import { plain } from './review.ts';
import { connect, send } from './session.ts';
import { isObject, readJsonFile, toMessages } from './transaction-files.ts';

const DEFAULT_TIMEOUT_SECONDS = 600;

/** Such as `open`, for STATE_OPEN. */
function nameIn({ values }: { values: Record<string, number> }, number: number): string {
  const name = Object.keys(values).find((key) => values[key] === number) ?? String(number);
  return name.replace(/^[A-Z]+_/, '').toLowerCase();
}

export async function listClients(flags: NodeFlags): Promise<void> {
  const { connection } = await connect(flags);
  const pages = await allPages((key) =>
    connection.query(queries.client.ClientStates, { pagination: { key } }),
  );
  const found = [];
  for (const { clientId, clientState } of pages.flatMap((page) => page.clientStates)) {
    const { status } = await connection.query(queries.client.ClientStatus, { clientId });
    const chainId =
      clientState?.typeUrl === ClientState.typeUrl ? ClientState.unpack(clientState).chainId : undefined;
    found.push({ clientId, status, chainId });
  }
  if (flags.json) return printJson({ ok: true, clients: found });
  if (found.length === 0) print('There is no client.');
  printTable(found.map(({ clientId, status, chainId }) => [clientId, status, chainId ? plain(chainId) : '']));
}

export async function listChannels(flags: NodeFlags): Promise<void> {
  const { connection } = await connect(flags);
  const pages = await allPages((key) => connection.query(queries.channel.Channels, { pagination: { key } }));
  const channels = pages
    .flatMap((page) => page.channels)
    .map((channel) => ({
      ...channel,
      state: nameIn(State, channel.state),
      ordering: nameIn(Order, channel.ordering),
    }));
  if (flags.json) return printJson({ ok: true, channels });
  if (channels.length === 0) print('There is no channel.');
  printTable(
    channels.map(({ portId, channelId, state, ordering, connectionHops, counterparty }) => [
      `${portId}/${channelId}`,
      state,
      ordering,
      connectionHops.join(),
      `to ${counterparty.portId}/${counterparty.channelId}`,
    ]),
  );
}

export function recoverClient(
  subjectClientId: string,
  substituteClientId: string,
  flags: SigningFlags,
): Promise<void> {
  const done = `recovered ${subjectClientId} from ${substituteClientId}`;
  return send(
    flags,
    clients.MsgRecoverClient,
    (signer) => ({ signer, subjectClientId, substituteClientId }),
    done,
  );
}

export function registerAccount(
  connectionId: string,
  flags: SigningFlags & { ordered?: boolean; channelVersion?: string },
): Promise<void> {
  const ordering = Order.values[flags.ordered ? 'ORDER_ORDERED' : 'ORDER_UNORDERED'];
  return send(
    flags,
    accounts.MsgRegisterInterchainAccount,
    (owner) => ({ owner, connectionId, ordering, version: flags.channelVersion }),
    'began to open a channel; once a relayer has finished that, "portcullis ica address" gives the account',
  );
}

export async function showAccount(
  given: string,
  connectionId: string,
  flags: NodeFlags & KeyFlags,
): Promise<void> {
  const { connection, params } = await connect(flags);
  const { address } = await connection.query(queries.interchainAccounts.InterchainAccount, {
    owner: findAccount(given, flags.keys, params.addressPrefix).address,
    connectionId,
  });
  if (flags.json) printJson({ ok: true, address });
  else print(plain(address));
}

export function sendFromAccount(
  connectionId: string,
  path: string,
  flags: SigningFlags & { timeout?: number },
): Promise<void> {
  const packetData = readJsonFile(path, (json) =>
    isObject(json) && 'data' in json && !('@type' in json)
      ? fromJson(accounts.InterchainAccountPacketData, json)
      : {
          type: accounts.PacketType.values.TYPE_EXECUTE_TX,
          data: accounts.CosmosTx.encode({ messages: toMessages(json) }),
        },
  );
  const relativeTimeout = BigInt(flags.timeout ?? DEFAULT_TIMEOUT_SECONDS) * SECOND;
  return send(
    flags,
    accounts.MsgSendTx,
    (owner) => ({ owner, connectionId, packetData, relativeTimeout }),
    'sent the packet, which "portcullis follow" follows by this hash',
  );
}
