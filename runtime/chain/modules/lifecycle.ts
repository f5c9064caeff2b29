// Deploying, upgrading, pausing and resuming, and who may do each.
import { fail } from '../../codec/errors.ts';
import { Module, type MsgDeploy, type MsgUpgrade } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { parseCoins } from '../bank/coins.ts';
import { readAuthority } from '../params/params.ts';
import { inheritLane } from '../schedule/scope.ts';
import { Timetable } from '../schedule/timetable.ts';
import { SHIPPED_NAMESPACE } from '../shipped/catalog.ts';
import { upload } from './code.ts';
import { checkUpgrade } from './duties.ts';
import {
  ACTIVE,
  checkModuleName,
  findModuleLike,
  isReservedName,
  moduleAddress,
  PAUSED,
  REMOVED,
  requireModule,
  saveModule,
} from './registry.ts';
import { applyGrants, openAccount, signsAs } from './resources.ts';
import type { Services } from './services.ts';

function checkAdmin({ addresses }: Services, admin: string): string {
  if (admin !== '') addresses.decode(admin);
  return admin;
}

export function requireAdmin(module: Module, sender: string): void {
  if (module.admin === '') fail('UNAUTHORIZED', `${module.name} has no admin, so no one can change it`);
  if (sender !== module.admin)
    fail('UNAUTHORIZED', `only ${module.admin}, the admin of ${module.name}, can do that`);
}

/** A paused module submits nothing, so one that is the authority can be resumed only by an admin outside it. */
function checkResumable(context: Context, module: Module): Module {
  if (module.status !== PAUSED || !signsAs(context, module, readAuthority(context))) return module;
  if (module.pausedByAuthority || module.admin === '' || signsAs(context, module, module.admin))
    fail('IN_USE', `${module.name} acts as the authority, so no one could resume it`);
  return module;
}

/** Not even the authority may deploy in another's namespace, where funds may be waiting. */
function requireNamespace({ addresses }: Services, context: Context, sender: string, name: string): void {
  if (!name.includes('/')) return;
  const namespace = name.slice(0, name.lastIndexOf('/'));
  if (namespace.toLowerCase() === SHIPPED_NAMESPACE) {
    if (sender === readAuthority(context)) return;
    fail('UNAUTHORIZED', `the names in ${SHIPPED_NAMESPACE}/ are reserved for the authority`);
  }
  // A module can be named like an address, in either case, and must not gain that address's names by it.
  const isAddress = addresses.accepts(namespace.toLowerCase());
  if (!isAddress && findModuleLike(context, namespace) === undefined)
    fail(
      'INVALID_ARGUMENT',
      `"${name}" cannot name a module: ${namespace} is neither an address nor a module`,
    );
  if (sender !== (isAddress ? namespace : addresses.encode(moduleAddress(namespace))))
    fail(
      'UNAUTHORIZED',
      `the name ${name} is in the namespace of ${namespace}, and ${sender} is not its owner`,
    );
}

/** Everything of a deployment but its `init`. */
export function createModule(
  services: Services,
  context: Context,
  message: MsgDeploy,
  options?: { readonly isChecked: boolean },
): Module {
  const { sender } = message;
  const name = checkModuleName(message.name);
  requireNamespace(services, context, sender, name);
  const earlier = findModuleLike(context, name);
  if (earlier !== undefined) {
    const fate = earlier.status === REMOVED ? 'was removed, and a name is never used again' : 'exists';
    fail('ALREADY_EXISTS', `a module named ${earlier.name} ${fate}`);
  }
  if (sender !== readAuthority(context)) {
    if (isReservedName(context, name)) fail('UNAUTHORIZED', `the name ${name} is reserved for the authority`);
    if (Object.values(message.grants ?? {}).flat().length > 0)
      fail('UNAUTHORIZED', 'only the authority can give grants');
  }
  const module = Module.create({
    name,
    address: services.addresses.encode(moduleAddress(name)),
    admin: checkAdmin(services, message.admin),
    creator: sender,
    ...upload(services, context, message, options),
  });
  saveModule(context, module);
  openAccount(context, name);
  inheritLane(context, name);
  if (message.grants !== undefined) applyGrants(context, name, message.grants);
  context.emit('deploy', {
    module_name: name,
    address: module.address,
    code_hash: module.codeHash,
    admin: module.admin,
    engine: module.engine,
  });
  return module;
}

export function deploy(services: Services, context: Context, message: MsgDeploy): Module {
  const { sender } = message;
  const funds = parseCoins(message.funds);
  const module = createModule(services, context, message);
  services.invoker.runFromOutside(
    context,
    { module, entry: 'init', method: '', sender, funds },
    message.args,
  );
  return module;
}

/** Works on a paused module too, which stays paused: that is how a fault is mended. */
export function upgrade(services: Services, context: Context, message: MsgUpgrade): Module {
  const { sender } = message;
  const earlier = requireModule(context, message.module);
  requireAdmin(earlier, sender);
  // Its `migrate` could move the funds that the pause is there to hold still.
  if (earlier.pausedByAuthority && sender !== readAuthority(context)) {
    fail('UNAUTHORIZED', `the authority has paused ${earlier.name}, so it cannot be upgraded`);
  }
  const module = { ...earlier, ...upload(services, context, message) };
  saveModule(context, module);
  context.emit('upgrade', { module_name: module.name, code_hash: module.codeHash, engine: module.engine });
  services.invoker.runFromOutside(context, { module, entry: 'migrate', method: '', sender }, message.args);
  checkUpgrade(services, context, earlier, module);
  return module;
}

export function setAdmin(
  services: Services,
  context: Context,
  sender: string,
  name: string,
  given: string,
): void {
  const module = requireModule(context, name);
  requireAdmin(module, sender);
  const admin = checkAdmin(services, given);
  saveModule(context, checkResumable(context, { ...module, admin }));
  context.emit('set_admin', { module_name: name, admin });
}

export function setPaused(
  services: Services,
  context: Context,
  sender: string,
  name: string,
  paused: boolean,
): void {
  const module = requireModule(context, name);
  const byAuthority = sender === readAuthority(context);
  if (!byAuthority) {
    requireAdmin(module, sender);
    if (module.pausedByAuthority)
      fail('UNAUTHORIZED', `the authority has paused ${name}, and only it can resume it`);
  }
  if (!paused && module.status !== PAUSED) fail('INVALID_REQUEST', `${name} is not paused`);
  const changed = { ...module, status: paused ? PAUSED : ACTIVE, pausedByAuthority: paused && byAuthority };
  saveModule(context, checkResumable(context, changed));
  if (!paused) new Timetable(context).resume(name);
  context.emit(paused ? 'pause' : 'resume', { module_name: name });
}
