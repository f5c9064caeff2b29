// The version of an ICS-27 channel, which is JSON, and the rules that both ends hold it to.
import type { QueryContext } from 'portcullis/sdk';

export const HOST_PORT = 'icahost';

/** In the order in which ibc-go writes them. */
const FIELDS = {
  version: 'version',
  controllerConnectionId: 'controller_connection_id',
  hostConnectionId: 'host_connection_id',
  address: 'address',
  encoding: 'encoding',
  txType: 'tx_type',
} as const;
type Name = keyof typeof FIELDS;
export type Metadata = Record<Name, string>;
type Connections = Pick<Metadata, 'controllerConnectionId' | 'hostConnectionId'>;

const USUAL = { version: 'ics27-1', address: '', encoding: 'proto3', txType: 'sdk_multi_msg' };
const ENCODINGS = ['proto3', 'proto3json'];

const fields = (): [Name, string][] => Object.entries(FIELDS) as [Name, string][];

export function connectionsOf(ctx: QueryContext, side: 'controller' | 'host', own: string): Connections {
  const theirs = ctx.connectionInfo(own).counterpartyConnectionId;
  const [controllerConnectionId, hostConnectionId] = side === 'host' ? [theirs, own] : [own, theirs];
  return { controllerConnectionId, hostConnectionId };
}

export const defaultMetadata = (connections: Connections): Metadata => ({ ...USUAL, ...connections });

export const writeVersion = (metadata: Metadata): string =>
  JSON.stringify(Object.fromEntries(fields().map(([name, key]) => [key, metadata[name]])));

/** Undefined unless it is protobuf's JSON for the metadata, where a name has two spellings and may be left out. */
export function readVersion(version: string): Metadata | undefined {
  let json: Record<string, unknown>;
  try {
    json = JSON.parse(version) as typeof json;
  } catch {
    return undefined;
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return undefined;
  const entries = fields().map(([name, key]) => [name, json[name] ?? json[key] ?? '']);
  const known: string[] = fields().flat();
  const isSound =
    Object.keys(json).every((key) => known.includes(key)) &&
    entries.every(([, value]) => typeof value === 'string');
  return isSound ? (Object.fromEntries(entries) as Metadata) : undefined;
}

export function requireSame(names: readonly Name[], expected: Metadata, given: Metadata): void {
  const name = names.find((each) => given[each] !== expected[each]);
  if (name === undefined) return;
  const [wanted, found] = [expected, given].map((each) => JSON.stringify(each[name].slice(0, 80)));
  throw new Error(`the version's ${FIELDS[name]} must be ${wanted}, not ${found}`);
}

export function checkMetadata(metadata: Metadata, connections: Connections): void {
  const names = ['version', 'txType', 'controllerConnectionId', 'hostConnectionId'] as const;
  requireSame(names, defaultMetadata(connections), metadata);
  if (!ENCODINGS.includes(metadata.encoding))
    throw new Error(`the version's encoding must be ${ENCODINGS.join(' or ')}`);
  if (!/^[A-Za-z0-9]{0,128}$/.test(metadata.address))
    throw new Error("the version's address must be at most 128 letters and digits");
}
