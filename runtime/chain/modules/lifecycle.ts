// Deploying, upgrading, pausing and resuming, and who may do each.
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { Module, type MsgDeploy, type MsgUpgrade } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { parseCoins } from '../bank/coins.ts';
import { readAuthority } from '../params/params.ts';
import { checkEngineName, chooseEngine } from './engines.ts';
import { rightsOf } from './policy.ts';
import {
  ACTIVE,
  checkModuleName,
  findModuleLike,
  isReservedName,
  moduleAddress,
  PAUSED,
  REMOVED,
  requireModule,
  saveCode,
  saveModule,
} from './registry.ts';
import { applyGrants, openAccount } from './resources.ts';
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

function upload(
  services: Services,
  context: Context,
  { sender, code, engine }: MsgDeploy | MsgUpgrade,
): Pick<Module, 'codeHash' | 'codeSize' | 'engine' | 'interpreterOnly'> {
  const asked = engine === '' ? undefined : checkEngineName(engine);
  const { mayUseJit } = rightsOf(services, context, sender);
  // The price of a transaction's bytes covers this hash.
  const bytes = toUtf8(code);
  const codeHash = toHex(sha256(bytes));
  const choice = chooseEngine(services, context, { sender, mayUseJit, code, codeHash, asked });
  saveCode(context, codeHash, bytes);
  return { codeHash, codeSize: bytes.length, ...choice };
}

export function deploy(services: Services, context: Context, message: MsgDeploy): Module {
  const { sender } = message;
  const name = checkModuleName(message.name);
  const earlier = findModuleLike(context, name);
  if (earlier !== undefined) {
    const fate = earlier.status === REMOVED ? 'was removed, and a name is never used again' : 'exists';
    fail('ALREADY_EXISTS', `a module named ${earlier.name} ${fate}`);
  }
  if (sender !== readAuthority(context)) {
    if (isReservedName(context, name)) fail('UNAUTHORIZED', `the name ${name} is reserved for the authority`);
    if (message.grants?.ports.length || message.grants?.bank.length)
      fail('UNAUTHORIZED', 'only the authority can give grants');
  }
  const funds = parseCoins(message.funds);
  const module = Module.create({
    name,
    address: services.addresses.encode(moduleAddress(name)),
    admin: checkAdmin(services, message.admin),
    creator: sender,
    ...upload(services, context, message),
  });
  saveModule(context, module);
  openAccount(context, name);
  if (message.grants !== undefined) applyGrants(context, name, message.grants);
  context.emit('deploy', {
    module_name: name,
    address: module.address,
    code_hash: module.codeHash,
    admin: module.admin,
    engine: module.engine,
  });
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
  saveModule(context, { ...module, admin });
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
  saveModule(context, {
    ...module,
    status: paused ? PAUSED : ACTIVE,
    pausedByAuthority: paused && byAuthority,
  });
  context.emit(paused ? 'pause' : 'resume', { module_name: name });
}
