// The keys of the store `module`:
//
//   module/<name in lower case>    a Module; it stays after removal, so that the name is never reused
//   address/<address>              the name of the module that has it
//   reserved/<name in lower case>  a name that only the authority can deploy
//   grant/<name>/<number>          a capability that was granted to the module, and ends with it
//   code/<hash>                    source text, as uploaded
//   policy, ruling/<hash>          see policy.ts and engines.ts
//   metadata/…, schedule/…         see ../bank/metadata.ts and ../schedule/timetable.ts
//
// A module's own keys are in the store `moduledata`, under `<name>/`. Before a slash, a name is its `moduleKey`.
import { moduleKey, moduleOfKey } from '../../capability/identifiers.ts';
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { fail, NodeFault, quote } from '../../codec/errors.ts';
import { Module, ModuleStatus } from '../../codec/schemas/module.ts';
import { PRESENT } from '../../ibc/keys.ts';
import type { Context } from '../../store/context.ts';
import { DecodedRecords } from '../../store/decoded-records.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { prefixRange, type KeyValueStore } from '../../store/types.ts';
import { checkModuleName, isModuleName } from './names.ts';

export { checkModuleName, moduleAddress } from './names.ts';

export const { STATUS_ACTIVE: ACTIVE, STATUS_PAUSED: PAUSED, STATUS_REMOVED: REMOVED } = ModuleStatus.values;

export function moduleRecords(context: Context): KeyValueStore {
  return new PrefixStore(context.store('module'), 'module/');
}

export function grantRecords(context: Context, name: string): KeyValueStore {
  return new PrefixStore(context.store('module'), `grant/${moduleKey(name)}/`);
}

export function moduleData(context: Context, name: string): KeyValueStore {
  return new PrefixStore(context.store('moduledata'), `${moduleKey(name)}/`);
}

const modules = new DecodedRecords(
  'module',
  (bytes) => Module.decode(bytes),
  (name) => (isModuleName(name) ? `module/${name.toLowerCase()}` : undefined),
);

/** Names that differ only in case share one place, so that `Transfer` cannot pose as `transfer`. */
export function findModuleLike(context: Context, name: string): Module | undefined {
  return modules.get(context, name);
}

/** Undefined unless a module of this very name is active or paused. */
export function findModule(context: Context, name: string): Module | undefined {
  const module = findModuleLike(context, name);
  return module?.name === name && module.status !== REMOVED ? module : undefined;
}

/** Also gives a removed module. */
export function requireRecord(context: Context, name: string): Module {
  const module = findModuleLike(context, name);
  if (module?.name !== name) fail('UNKNOWN_MODULE', `there is no module named ${quote(name)}`);
  return module;
}

export function requireModule(context: Context, name: string): Module {
  const module = requireRecord(context, name);
  if (module.status === REMOVED) fail('UNKNOWN_MODULE', `the module ${name} has been removed`);
  return module;
}

export function requireActive(context: Context, name: string): Module {
  const module = requireModule(context, name);
  if (module.status === PAUSED) fail('MODULE_PAUSED', `the module ${name} is paused`);
  return module;
}

export function saveModule(context: Context, module: Module): void {
  moduleRecords(context).set(module.name.toLowerCase(), Module.encode(module));
  if (nameAt(context, module.address) === undefined)
    context.store('module').set(`address/${module.address}`, toUtf8(module.name));
}

/** `address` must be well formed. A removed module keeps its own. */
export function nameAt(context: Context, address: string): string | undefined {
  const name = context.store('module').get(`address/${address}`);
  return name && fromUtf8(name);
}

/** For a state of the first release, which knew modules only by name. */
export function indexAddresses(context: Context): void {
  for (const [, bytes] of [...moduleRecords(context).range({})]) saveModule(context, Module.decode(bytes));
}

export function reserveName(context: Context, name: string): void {
  context.store('module').set(`reserved/${moduleKey(checkModuleName(name)).toLowerCase()}`, PRESENT);
}

/** In lower case: the names that are reserved, and those of modules with a grant. Only the authority adds to them. */
export function privilegedNames(context: Context): Set<string> {
  const keys = ['reserved/', 'grant/'].flatMap((prefix) => [
    ...context.store('module').range(prefixRange(prefix)),
  ]);
  return new Set(keys.map(([key]) => moduleOfKey(key.split('/')[1]!).toLowerCase()));
}

export function isReservedName(context: Context, name: string): boolean {
  return context.store('module').get(`reserved/${moduleKey(name).toLowerCase()}`) !== undefined;
}

export function saveCode(context: Context, codeHash: string, bytes: Uint8Array): void {
  if (findCode(context, codeHash) === undefined) context.store('module').set(`code/${codeHash}`, bytes);
}

export function isCodeHash(text: string): boolean {
  return /^[0-9a-f]{64}$/.test(text);
}

export function findCode(context: Context, codeHash: string): Uint8Array | undefined {
  return isCodeHash(codeHash) ? context.store('module').get(`code/${codeHash}`) : undefined;
}

/** Only a node whose isolate is cold reads this, so the price of loading pays for it instead. */
export function loadCode(context: Context, module: Module): string {
  const bytes = context.readUnmetered('module', `code/${module.codeHash}`);
  if (bytes === undefined) throw new NodeFault(`the code of ${module.name} is missing from the store`);
  return fromUtf8(bytes);
}
