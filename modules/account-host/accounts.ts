// One account for each connection of this chain and port at its other end, and the channels that lead to it.
import { storedMap, type Channel, type ChannelInfo, type Context } from 'portcullis/sdk';
import {
  checkMetadata,
  connectionsOf,
  defaultMetadata,
  HOST_PORT,
  readVersion,
  writeVersion,
} from '../shared/account-version.ts';
import { params } from './params.ts';

/** By an account's label. */
const activeChannels = storedMap<string>('channels');

/** Core IBC has proved both parts, and neither can hold a slash. Nothing that the controller merely says goes in. */
export const labelOf = ({
  connectionId,
  counterpartyPortId,
}: Pick<ChannelInfo, 'connectionId' | 'counterpartyPortId'>): string =>
  `${connectionId}/${counterpartyPortId}`;

function requireEnabled(ctx: Context): void {
  if (!params(ctx).hostEnabled) throw new Error('this chain hosts no interchain accounts now');
}

/** Nothing is stored until the controller has answered. */
export function onChanOpenTry(ctx: Context, channel: Channel, version: string): string {
  requireEnabled(ctx);
  const info = channel.info();
  const connections = connectionsOf(ctx, 'host', info.connectionId);
  const proposed = readVersion(version) ?? defaultMetadata(connections);
  const metadata = { ...proposed, hostConnectionId: info.connectionId };
  checkMetadata(metadata, connections);
  const active = activeChannels.get(ctx, labelOf(info));
  if (active !== undefined && ctx.ports.get(HOST_PORT).channel(active).info().state !== 'closed')
    throw new Error(`the account already has ${active}, which must be closed first`);
  return writeVersion({ ...metadata, address: ctx.accounts.address(labelOf(info)) });
}

export function onChanOpenConfirm(ctx: Context, channel: Channel): void {
  requireEnabled(ctx);
  const info = channel.info();
  activeChannels.set(ctx, labelOf(info), info.channelId);
  // From now on the chain knows the account, and would hand its funds on if this module were removed.
  ctx.accounts.get(labelOf(info));
}
