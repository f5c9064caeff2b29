// An owner's account at the far end of a connection, and the handshake that opens or reopens its channel.
import {
  storedMap,
  type Channel,
  type ChannelInfo,
  type ChannelOrder,
  type Context,
  type HostError,
  type Port,
  type QueryContext,
} from 'portcullis/sdk';
import {
  checkMetadata,
  connectionsOf,
  defaultMetadata,
  HOST_PORT,
  readVersion,
  requireSame,
  writeVersion,
  type Metadata,
} from '../shared/account-version.ts';
import { requireEnabled } from './params.ts';

/** The host knows an owner only by the port, so no other module may bind one with this prefix. */
const PORT_PREFIX = 'icacontroller-';

export interface AccountName {
  readonly owner: string;
  readonly connection: string;
}

interface Account {
  readonly address: string;
  /** The last that was open. */
  readonly channel: string;
}

const accounts = storedMap<Account>('accounts');

/** An owner is an address, which has no slash. */
export const keyOf = ({ owner, connection }: AccountName): string => `${owner}/${connection}`;

export const nameOf = ({ portId, connectionId }: ChannelInfo): AccountName => ({
  owner: portId.slice(PORT_PREFIX.length),
  connection: connectionId,
});

export const findAccount = (ctx: QueryContext, name: AccountName): Account | undefined =>
  accounts.get(ctx, keyOf(name));

export function lastChannel(ctx: QueryContext, name: AccountName): Channel | undefined {
  const account = findAccount(ctx, name);
  return account && ctx.ports.get(PORT_PREFIX + name.owner).channel(account.channel);
}

export function metadataOf(version: string): Metadata {
  const metadata = readVersion(version);
  if (metadata === undefined) throw new Error("the version is not ICS-27's metadata in JSON");
  return metadata;
}

function portOf(ctx: Context, owner: string): Port {
  try {
    return ctx.ports.get(PORT_PREFIX + owner);
  } catch (error) {
    if ((error as HostError).code !== 'NOT_PERMITTED') throw error;
    return ctx.ports.bind(PORT_PREFIX + owner);
  }
}

function requireClosed({ state, channelId }: ChannelInfo): void {
  if (state !== 'closed') throw new Error(`the account already has ${channelId}, which is open`);
}

/** Gives the version to propose. */
function propose(ctx: Context, name: AccountName, order: ChannelOrder, version: string): string {
  requireEnabled(ctx);
  const connections = connectionsOf(ctx, 'controller', name.connection);
  const metadata = version.trim() === '' ? defaultMetadata(connections) : metadataOf(version);
  checkMetadata(metadata, connections);
  const last = lastChannel(ctx, name)?.info();
  if (last !== undefined) {
    requireClosed(last);
    if (order !== last.order) throw new Error(`the account's channel must be ${last.order}, as its last was`);
    requireSame(['encoding'], metadataOf(last.version), metadata);
  }
  return writeVersion(metadata);
}

export function beginOpening(
  ctx: Context,
  name: AccountName,
  order: ChannelOrder,
  given: string,
): ChannelInfo {
  const version = propose(ctx, name, order, given);
  const { owner, connection } = name;
  return portOf(ctx, owner).openChannel({ connection, counterpartyPort: HOST_PORT, version, order }).info();
}

/** Anyone can send this step. So it only reopens a channel as it was, and no stranger chooses an account's ordering. */
export function onChanOpenInit(ctx: Context, channel: Channel, version: string): string {
  const info = channel.info();
  if (info.counterpartyPortId !== HOST_PORT) throw new Error(`the other port must be ${HOST_PORT}`);
  if (findAccount(ctx, nameOf(info)) === undefined)
    throw new Error(
      'only its owner opens the first channel of an account, with MsgRegisterInterchainAccount',
    );
  return propose(ctx, nameOf(info), info.order, version);
}

/** Of several handshakes for one account, the first to get here wins. */
export function finishOpening(ctx: Context, info: ChannelInfo): void {
  requireEnabled(ctx);
  const name = nameOf(info);
  const metadata = metadataOf(info.version);
  checkMetadata(metadata, connectionsOf(ctx, 'controller', name.connection));
  const { address } = metadata;
  if (address === '') throw new Error('the host has given no address');
  const last = lastChannel(ctx, name)?.info();
  if (last !== undefined) requireClosed(last);
  accounts.set(ctx, keyOf(name), { address, channel: info.channelId });
  ctx.emit('account_opened', { ...name, address, channel: info.channelId });
}
