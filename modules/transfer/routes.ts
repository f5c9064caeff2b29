// The ways to another chain: a channel, or over IBC v2 a client. Each has hops and an escrow account of its own.
import type { Channel, Context } from 'portcullis/sdk';
import { endsHop, isChannel, PORT } from './denoms.ts';
import { ENCODINGS, JSON_ENCODING } from './packet-data.ts';

export function channelOf(ctx: Context, id: string, encoding = JSON_ENCODING): Channel {
  const port = ctx.ports.get(PORT);
  const known = isChannel(id) ? [JSON_ENCODING] : ENCODINGS;
  if (!known.includes(encoding)) throw new Error(`the encoding over ${id} must be ${known.join(' or ')}`);
  return isChannel(id) ? port.channel(id) : port.route({ client: id, counterpartyPort: PORT, encoding });
}

/** A hop names only one of the two ports, so every application on the other chain would otherwise share an escrow. */
export function acceptRoute(_ctx: Context, route: Channel): boolean {
  const { counterpartyPortId, counterpartyChannelId, encoding = '' } = route.info();
  return counterpartyPortId === PORT && endsHop(counterpartyChannelId) && ENCODINGS.includes(encoding);
}
