// A stored capability has a number. Others need no row, because their identifier says all about them:
//
//   <port>:<channel>               a channel, as seen through the port capability <port>
//   <port>:<client>,<port>,<version>,<encoding>   the same for a route of IBC v2, with the far port
//   <channel capability>:<number>  the pending acknowledgement of one packet
//   revoker.<number>               the revoker of a stored capability
//   client.<client>                read access to a light client
//
// So relaying a packet writes nothing here, and a channel dies with the port handle that yielded it.
import type { HandleKind } from '../../sdk/contract/protocol.ts';
import { Capability } from '../codec/schemas/capability.ts';

export const COMMON_RIGHTS: readonly string[] = ['keep', 'pass'];

export const RIGHTS = {
  revoker: ['revoke', ...COMMON_RIGHTS],
  port: ['open', 'send', 'close', 'acknowledge', 'adopt', 'release', ...COMMON_RIGHTS],
  channel: ['send', 'close', 'acknowledge', ...COMMON_RIGHTS],
  pendingAck: ['acknowledge', ...COMMON_RIGHTS],
  client: ['verify', ...COMMON_RIGHTS],
} satisfies Partial<Record<HandleKind, readonly string[]>>;

/** A module's name as one part of a key or a resource, so that `a/b` is never under `a`. No name has a tilde. */
export const moduleKey = (name: string): string => (name.includes('/') ? name.replaceAll('/', '~') : name);
export const moduleOfKey = (key: string): string => key.replaceAll('~', '/');

/** `part` must be a valid channel identifier, a `routePart` or a number, none of which has a colon, slash or space. */
export const projectionId = (parent: string, part: string | bigint): string => `${parent}:${part}`;
export const revokerId = (target: string): string => `revoker.${target}`;
export const clientCapabilityId = (clientId: string): string => `client.${clientId}`;

/** The capability that an identifier hangs on: itself, unless it is a projection. */
export function baseOf(id: string): string {
  const colon = id.indexOf(':');
  return colon < 0 ? id : id.slice(0, colon);
}

export function isStored(id: string): boolean {
  return /^\d+$/.test(id);
}

export function impliedRoot(id: string): Capability {
  const dot = id.indexOf('.');
  const kind = id.slice(0, dot) as 'revoker' | 'client';
  return Capability.create({ id, kind, resource: `${kind}/${id.slice(dot + 1)}`, rights: RIGHTS[kind] });
}

export function project(parent: Capability, part: string): Capability {
  const kind = parent.kind === 'port' ? 'channel' : 'pendingAck';
  return Capability.create({
    id: projectionId(parent.id, part),
    kind,
    resource: `${parent.resource}/${part.replaceAll(',', '/')}`,
    rights: RIGHTS[kind].filter((right) => parent.rights.includes(right)),
    parent: parent.id,
  });
}

/** The parts of a resource after its type: for a channel, its port and its identifier. */
export function resourceParts(capability: Capability): string[] {
  return capability.resource.split('/').slice(1);
}

/** All that a route's packets say of it is in its capability, so a borrower can change none of it. */
interface RouteParts {
  readonly clientId: string;
  readonly counterpartyPortId: string;
  readonly version: string;
  readonly encoding: string;
}

/** The identifiers must be valid, and so have no comma. */
export function routePart({ clientId, counterpartyPortId, version, encoding }: RouteParts): string {
  return [clientId, counterpartyPortId, encodeURIComponent(version), encodeURIComponent(encoding)].join(',');
}

/** For a channel's capability or a pending ack's. Undefined if it is of a classic channel, whose resource is shorter. */
export function routeOf(capability: Capability): (RouteParts & { readonly portId: string }) | undefined {
  const [portId = '', clientId = '', counterpartyPortId = '', version = '', encoding] =
    resourceParts(capability);
  if (encoding === undefined) return undefined;
  return {
    portId,
    clientId,
    counterpartyPortId,
    version: decodeURIComponent(version),
    encoding: decodeURIComponent(encoding),
  };
}
