// What a migration does to the shipped modules.
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { ChainError } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { MsgUpgrade, type Module } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { engineOf } from '../modules/engines.ts';
import { upgrade } from '../modules/lifecycle.ts';
import { findModuleLike, isReservedName, REMOVED, reserveName } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { readAuthority } from '../params/params.ts';
import { SHIPPED_MODULES, type ShippedModule } from './catalog.ts';
import { installShipped, reserveShipped, shippedCode } from './install.ts';

/** A port that a module of the chain's own already has must not stop the upgrade, nor be taken from it. */
function add(services: Services, context: Context, shipped: ShippedModule): void {
  reserveName(context, shipped.name);
  try {
    context.atomically((branch) => {
      reserveShipped(branch, shipped);
      installShipped(services, branch, shipped);
    });
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    context.emit('skip_module', { module_name: shipped.name, reason: error.message });
  }
}

/** As the authority would, on the engine that it has. One that the chain has made its own is left. */
function renew(services: Services, context: Context, shipped: ShippedModule, module: Module): void {
  const [sender, code] = [readAuthority(context), shippedCode(shipped)];
  if (module.codeHash === toHex(sha256(toUtf8(code)))) return;
  if (shipped.releasedHashes?.includes(module.codeHash) && module.admin === sender) {
    // Unnamed, it is jit unless the authority has withdrawn the new code.
    const engine = engineOf(services, context, module) === 'interpreter' ? 'interpreter' : '';
    upgrade(services, context, MsgUpgrade.create({ sender, module: module.name, code, engine }));
  } else {
    const reason =
      module.admin === sender ? 'its code is not from a release' : 'its admin is not the authority';
    context.emit('keep_module', { module_name: module.name, reason });
  }
}

export function updateShippedModules(services: Services, context: Context): void {
  for (const shipped of SHIPPED_MODULES) {
    const module = findModuleLike(context, shipped.name);
    // A name that is reserved and free is of a module that the chain chose to leave out.
    if (module === undefined && !isReservedName(context, shipped.name)) add(services, context, shipped);
    else if (module?.name === shipped.name && module.status !== REMOVED)
      renew(services, context, shipped, module);
  }
}
