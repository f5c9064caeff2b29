import { TRANSFER_MODULE } from '../../../sdk/contract/protocol.ts';
import { toHex, toUtf8 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { MsgUpgrade } from '../../codec/schemas/module.ts';
import { loadAsset, type AssetName } from '../../sandbox/assets.ts';
import type { Context } from '../../store/context.ts';
import { engineOf } from '../modules/engines.ts';
import { upgrade } from '../modules/lifecycle.ts';
import { findModuleLike, REMOVED } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { readAuthority } from '../params/params.ts';

interface ShippedModule {
  readonly name: string;
  readonly asset: AssetName;
  /** Of its code in each release so far. Any other code under its name is the chain's own. */
  readonly releasedHashes: readonly string[];
}

export const SHIPPED_MODULES: readonly ShippedModule[] = [
  {
    name: TRANSFER_MODULE,
    asset: 'transfer',
    releasedHashes: ['637836218de14a457acffa073f2a85645348548ca20cb956d57e05865494d0b9'],
  },
];

/** Upgrades each as the authority would, on the engine that it has. One that the chain has made its own is left. */
export function updateShippedModules(services: Services, context: Context): void {
  const sender = readAuthority(context);
  for (const { name, asset, releasedHashes } of SHIPPED_MODULES) {
    const module = findModuleLike(context, name);
    if (module?.name !== name || module.status === REMOVED) continue;
    const code = loadAsset(asset);
    if (module.codeHash === toHex(sha256(toUtf8(code)))) continue;
    if (releasedHashes.includes(module.codeHash) && module.admin === sender) {
      // Unnamed, it is jit unless the authority has withdrawn the new code.
      const engine = engineOf(services, context, module) === 'interpreter' ? 'interpreter' : '';
      upgrade(services, context, MsgUpgrade.create({ sender, module: name, code, engine }));
    } else {
      const reason =
        module.admin === sender ? 'its code is not from a release' : 'its admin is not the authority';
      context.emit('keep_module', { module_name: name, reason });
    }
  }
}
