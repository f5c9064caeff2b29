// The capabilities that the host makes for a module: its account, ports, tokens and addresses, and an operator's grants.
//
//   signer/<address>  the module that has taken the handle for this address, in the store `module`
import { COMMON_RIGHTS, moduleKey, resourceParts, RIGHTS } from '../../capability/identifiers.ts';
import { Rows } from '../../capability/rows.ts';
import { CapabilityTable, keptName } from '../../capability/table.ts';
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { Grants, Module } from '../../codec/schemas/module.ts';
import { checkPortId } from '../../ibc/identifiers.ts';
import { PRESENT } from '../../ibc/keys.ts';
import {
  bindPort,
  isPortPattern,
  releasePort,
  requireBindable,
  reservedFor,
  reservePort,
  transferPort,
} from '../../ibc/ports.ts';
import type { Context } from '../../store/context.ts';
import { grantSpace } from './address-spaces.ts';
import { findModuleLike, grantRecords, PAUSED, REMOVED, requireRecord, reserveName } from './registry.ts';

export const accountResource = (module: string): string => `account/${moduleKey(module)}`;
export const addressResource = (address: string): string => `address/${address}`;
/** Of an address in a granted space, whose funds stay there when the module is removed. */
export const spaceResource = (address: string): string => `space/${address}`;
export const portResource = (portId: string): string => `port/${portId}`;

export function openAccount(context: Context, module: string): void {
  const fields = { kind: 'bank', resource: accountResource(module), rights: ['send', ...COMMON_RIGHTS] };
  new CapabilityTable(context).keep(module, fields);
}

/** Made when it is first asked for. */
function keepOnce(
  context: Context,
  module: string,
  fields: Partial<Capability> & { resource: string },
): Pick<Capability, 'id' | 'kind'> {
  const table = new CapabilityTable(context);
  const held = table.rows.find(module, keptName(fields.resource));
  if (held !== undefined) return held;
  const row = table.keep(module, fields);
  if (row.kind === 'account') context.store('module').set(`signer/${resourceParts(row)[0]}`, toUtf8(module));
  return row;
}

export function keepIssue(
  context: Context,
  module: string,
  name: string,
  denom: string,
): Pick<Capability, 'id' | 'kind'> {
  return keepOnce(context, module, {
    kind: 'bank',
    resource: `token/${moduleKey(module)}/${name}`,
    rights: ['mint', 'burn', 'metadata', ...COMMON_RIGHTS],
    denoms: [denom],
  });
}

/** The address must be the module's own, derive from it, or be in a space that it is granted. */
export function keepAddress(
  context: Context,
  module: string,
  resource: string,
): Pick<Capability, 'id' | 'kind'> {
  return keepOnce(context, module, {
    kind: 'account',
    resource,
    rights: ['submit', ...COMMON_RIGHTS],
  });
}

function signerOf(context: Context, address: string): string | undefined {
  const name = context.store('module').get(`signer/${address}`);
  return name && fromUtf8(name);
}

/** Whether this is the module's own address, or one for which it has ever taken the handle. */
export function signsAs(context: Context, { name, address: own }: Module, address: string): boolean {
  return address === own || signerOf(context, address) === name;
}

/** For whoever acts under an account's grant. A module could otherwise arrange for its funds to leave during a pause. */
export function requireUnpaused(context: Context, address: string): void {
  const name = signerOf(context, address);
  if (name !== undefined && requireRecord(context, name).status === PAUSED)
    fail('MODULE_PAUSED', `${address} is an account of ${name}, which is paused`);
}

function keepPort(context: Context, module: string, portId: string): Capability {
  return new CapabilityTable(context).keep(module, {
    kind: 'port',
    resource: portResource(portId),
    rights: RIGHTS.port,
  });
}

export function bindPortTo(context: Context, module: string, portId: string): Capability {
  requireBindable(context, portId, module);
  const capability = keepPort(context, module, portId);
  bindPort(context, { portId, module, capability: capability.id });
  return capability;
}

export function movePort(context: Context, from: string, to: string, portId: string): Capability {
  new CapabilityTable(context).destroy(from, portResource(portId));
  const capability = keepPort(context, to, portId);
  transferPort(context, { portId, module: to, capability: capability.id });
  return capability;
}

export function unbindPort(context: Context, module: string, portId: string): void {
  releasePort(context, portId);
  new CapabilityTable(context).destroy(module, portResource(portId));
}

/** One port is bound at once. Under a pattern the module binds them itself. A removed module's reservation passes on. */
function grantPorts(context: Context, module: string, ports: string): void {
  const holder = reservedFor(context, ports);
  const isVacant = holder !== undefined && findModuleLike(context, holder)?.status === REMOVED;
  if (isVacant || (isPortPattern(ports) && holder !== module)) {
    reservePort(context, ports, module, isVacant ? holder : undefined);
    reserveName(context, module);
  }
  if (!isPortPattern(ports)) bindPortTo(context, module, ports);
}

export function applyGrants(context: Context, module: string, grants: Grants): void {
  for (const ports of grants.ports) grantPorts(context, module, ports);
  for (const space of grants.addressSpaces) grantSpace(context, module, space);
  for (const { name, mintPrefix, escrowPort } of grants.bank) {
    if (escrowPort !== '') checkPortId(escrowPort);
    if (!/^([A-Za-z][\w/:.-]{0,127})?$/.test(mintPrefix))
      fail('INVALID_ARGUMENT', `no denomination starts with ${quote(mintPrefix)}`);
    const rights = [
      ...(mintPrefix === '' ? [] : ['mint', 'burn']),
      ...(escrowPort === '' ? [] : ['escrow', 'unescrow']),
    ];
    if (rights.length === 0)
      fail('INVALID_ARGUMENT', `the bank grant ${quote(name)} has neither mintPrefix nor escrowPort`);
    const fields = {
      kind: 'bank',
      resource: 'bank/grants',
      rights: [...rights, ...COMMON_RIGHTS],
      mintPrefix,
      escrowPort,
      // So that pausing the module stops the grant, whoever holds it by then.
      issuer: module,
    };
    const { id } = new CapabilityTable(context).grant(module, name, fields);
    grantRecords(context, module).set(id, PRESENT);
  }
}

/** Ends a module's bank grants, for those that it has handed them to as well. */
export function destroyGrants(context: Context, module: string): void {
  const records = grantRecords(context, module);
  const rows = new Rows(context);
  for (const [id] of [...records.range({})]) {
    records.delete(id);
    const row = rows.get(id);
    if (row !== undefined) rows.delete(row);
  }
}
