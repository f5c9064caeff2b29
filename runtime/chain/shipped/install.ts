import { MsgDeploy } from '../../codec/schemas/module.ts';
import { encodeValue } from '../../codec/values.ts';
import { reservePort } from '../../ibc/ports.ts';
import { loadAsset } from '../../sandbox/assets.ts';
import type { Context } from '../../store/context.ts';
import { createModule, deploy } from '../modules/lifecycle.ts';
import { moduleData, reserveName } from '../modules/registry.ts';
import type { Services } from '../modules/services.ts';
import { readAuthority } from '../params/params.ts';
import type { ShippedModule } from './catalog.ts';

export const shippedCode = ({ folder }: ShippedModule): string => loadAsset(`modules/${folder}`);

/** Done even without the module, because ibc-go's messages hand their funds to whatever has its name. */
export function reserveShipped(context: Context, { name, grants }: ShippedModule): void {
  reserveName(context, name);
  for (const port of grants?.ports ?? []) reservePort(context, port, name);
}

/** Deploys it as the authority would, with the release's code unless other code is given. */
export function installShipped(
  services: Services,
  context: Context,
  shipped: ShippedModule,
  code = shippedCode(shipped),
): void {
  const sender = readAuthority(context);
  const { name, grants } = shipped;
  const message = MsgDeploy.create({ sender, name, code, admin: sender, grants });
  if (code !== shippedCode(shipped)) return void deploy(services, context, message);
  createModule(services, context, message, { isChecked: true });
  for (const [key, value] of Object.entries(shipped.initialData ?? {}))
    moduleData(context, name).set(key, encodeValue(value));
}
