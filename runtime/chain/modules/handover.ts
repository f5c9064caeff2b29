import type { Context } from '../../store/context.ts';
import { readRegistrations } from './light-client-types.ts';
import { findModuleLike, privilegedNames, REMOVED, saveModule } from './registry.ts';

/**
 * The admin of a module with a grant, a reserved name or a type of client has powers that only the authority can give:
 * that of `transfer` could mint any voucher. So where that admin is the authority, the role goes with the office.
 */
export function handOverModules(context: Context, predecessor: string, successor: string): void {
  const lightClients = readRegistrations(context).map(({ module }) => module);
  for (const name of [...privilegedNames(context), ...lightClients]) {
    const module = findModuleLike(context, name);
    if (module?.admin !== predecessor || module.status === REMOVED) continue;
    saveModule(context, { ...module, admin: successor });
    context.emit('set_admin', { module_name: module.name, admin: successor });
  }
}
