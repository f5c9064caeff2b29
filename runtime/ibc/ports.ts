// ICS-5: which module holds each port.
import { fromUtf8, toUtf8 } from '../codec/bytes.ts';
import { fail } from '../codec/errors.ts';
import { Binding } from '../codec/schemas/ibc-port.ts';
import type { Context } from '../store/context.ts';
import { DecodedRecords } from '../store/decoded-records.ts';
import { prefixRange, type Key } from '../store/types.ts';
import type { PortOwner } from './applications.ts';
import { IBC_STORE } from './client/client-store.ts';
import { portErrors } from './errors.ts';
import { checkPortId } from './identifiers.ts';
import {
  channelsOf,
  ibcStore,
  inheritanceKey,
  NEXT_CHANNEL,
  openChannelsOf,
  packetsOfPort,
  portKey,
  PRESENT,
  readCounter,
  releasedPortKey,
  reservationKey,
} from './keys.ts';
import { routePacketsOfPort } from './v2/keys.ts';

type BoundPort = PortOwner & Binding;

const bindings = new DecodedRecords(IBC_STORE, (bytes) => Binding.decode(bytes), portKey);

export function findPort(context: Context, portId: string): BoundPort | undefined {
  checkPortId(portId);
  const binding = bindings.get(context, portId);
  return binding && { portId, ...binding };
}

export function requirePort(context: Context, portId: string): BoundPort {
  return (
    findPort(context, portId) ?? fail(portErrors.PORT_NOT_FOUND, `no module has bound the port ${portId}`)
  );
}

/** The holder of an existing channel's port, unless the channel is left over from an earlier binding. */
export function ownerOfChannel(context: Context, portId: string, channelId: string): PortOwner {
  const port = requirePort(context, portId);
  if (BigInt(channelId.slice('channel-'.length)) < port.firstChannel) {
    fail('NOT_PERMITTED', `${channelId} belongs to an earlier binding of the port ${portId}`);
  }
  return port;
}

/** A port's first word, with the dot or hyphen that ends it, and a star: `icacontroller-*`. */
function patternOf(portId: string): string | undefined {
  const prefix = /^[^.-]+[.-]/.exec(portId)?.[0];
  return prefix && `${prefix}*`;
}

export const isPortPattern = (ports: string): boolean => ports.endsWith('*');

/** `ports` is one port, or a pattern. */
export function reservedFor(context: Context, ports: string): string | undefined {
  checkPortId(isPortPattern(ports) ? ports.slice(0, -1) : ports);
  if (isPortPattern(ports) && patternOf(ports) !== ports)
    fail(
      'INVALID_ARGUMENT',
      `a pattern of ports is one word, a dot or a hyphen, and a star, unlike ${ports}`,
    );
  const module = ibcStore(context).get(reservationKey(ports));
  return module && fromUtf8(module);
}

function holderOfPrefix(context: Context, portId: string): string | undefined {
  const pattern = patternOf(portId);
  return pattern && reservedFor(context, pattern);
}

/** `ports` is one port, or a pattern. One that is bound already stays with its module. */
export function reservePort(context: Context, ports: string, module: string, predecessor?: string): void {
  if (reservedFor(context, ports) !== predecessor)
    fail('ALREADY_EXISTS', `the port ${ports} is reserved twice`);
  ibcStore(context).set(reservationKey(ports), toUtf8(module));
}

/**
 * Other chains know a port by its name alone. One that a stranger had before its prefix was reserved may have an
 * account there already, to which the stranger has kept a way in.
 */
function requireCleanPast(context: Context, portId: string): void {
  const store = ibcStore(context);
  const [first] = store.range(prefixRange(channelsOf(portId)));
  if (first !== undefined && store.get(inheritanceKey(portId)) === undefined)
    fail('NOT_PERMITTED', `the port ${portId} has had a channel of another module, so it is not used again`);
}

/** Throws unless `module` may bind the port now. */
export function requireBindable(context: Context, portId: string, module: string): void {
  const owner = findPort(context, portId)?.module;
  if (owner !== undefined)
    fail(owner === module ? 'ALREADY_EXISTS' : 'NOT_PERMITTED', `the port ${portId} is bound to ${owner}`);
  const byName = reservedFor(context, portId);
  const holder = byName ?? holderOfPrefix(context, portId);
  if (holder === undefined) return;
  if (holder !== module) fail('NOT_PERMITTED', `the port ${portId} is reserved for ${holder}`);
  if (byName === undefined) requireCleanPast(context, portId);
}

/** Call `requireBindable` first. */
export function bindPort(context: Context, owner: PortOwner): void {
  const store = ibcStore(context);
  const released = store.get(releasedPortKey(owner.portId));
  let generation = 0n;
  if (released !== undefined) {
    const last = Binding.decode(released);
    generation = last.generation + (last.module === owner.module ? 0n : 1n);
    store.delete(releasedPortKey(owner.portId));
  }
  const firstChannel = readCounter(context, NEXT_CHANNEL);
  store.set(portKey(owner.portId), Binding.encode({ ...owner, firstChannel, generation }));
}

/** The binding stays, and with it the channels. */
export function transferPort(context: Context, owner: PortOwner): void {
  ibcStore(context).set(
    portKey(owner.portId),
    Binding.encode({ ...requirePort(context, owner.portId), ...owner }),
  );
}

function firstKey(context: Context, ...prefixes: Key[]): Key | undefined {
  for (const prefix of prefixes) for (const [key] of ibcStore(context).range(prefixRange(prefix))) return key;
  return undefined;
}

/** The key of a packet, over a channel or a route, that the port has sent and that is not yet settled. */
export function packetInFlightFrom(context: Context, portId: string): Key | undefined {
  return firstKey(context, packetsOfPort('commitments', portId), routePacketsOfPort('inFlight', portId));
}

/** Half-open handshakes do not count, since anyone can start one. */
export function releasePort(context: Context, portId: string): void {
  const store = ibcStore(context);
  const obstacles = [
    [firstKey(context, openChannelsOf(portId)), 'an open channel'],
    [packetInFlightFrom(context, portId), 'a packet in flight'],
    [
      firstKey(context, packetsOfPort('deferredPackets', portId), routePacketsOfPort('deferred', portId)),
      'a packet that awaits its acknowledgement',
    ],
  ] as const;
  for (const [key, obstacle] of obstacles) {
    if (key !== undefined)
      fail('IN_USE', `the port ${portId} cannot be released while it has ${obstacle}: ${key}`);
  }
  const holder = holderOfPrefix(context, portId);
  const binding = requirePort(context, portId);
  if (holder === binding.module) store.set(inheritanceKey(portId), PRESENT);
  else if (holder !== undefined) store.delete(inheritanceKey(portId));
  store.set(releasedPortKey(portId), Binding.encode(binding));
  store.delete(portKey(portId));
}
