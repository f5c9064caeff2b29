import { HandleTable } from '../../capability/handle-table.ts';
import { fail, quote } from '../../codec/errors.ts';
import { MsgDeploy } from '../../codec/schemas/module.ts';
import { createModule } from '../modules/lifecycle.ts';
import { requireRecord } from '../modules/registry.ts';
import { writes, type HostCalls } from './host-call.ts';
import { infoOf } from './modules.ts';
import { asCoins, asFields, asText, optional } from './parameters.ts';

export const deployingCalls: HostCalls = {
  /** The second parameter is `init`'s argument, apart from the rest so that it need not be decoded. */
  deploy: writes((frame, context, parameters) => {
    const { services, invocation } = frame;
    const fields = asFields(
      parameters.at(0),
      'a deployment',
      ['label', 'codeHash', 'funds', 'admin', 'engine'],
      ['args'],
    );
    const [label, codeHash] = [asText(fields.label, 'label'), asText(fields.codeHash, 'codeHash')];
    if (label.includes('/')) fail('INVALID_ARGUMENT', `a label has no slash, and ${quote(label)} has`);
    if (codeHash === '') fail('INVALID_ARGUMENT', 'codeHash must be the hash of stored code');
    const sender = invocation.module.address;
    const funds = optional(fields.funds, 'the funds', asCoins);
    const message = MsgDeploy.create({
      sender,
      name: `${frame.module}/${label}`,
      codeHash,
      admin: fields.admin === null ? '' : (optional(fields.admin, 'admin', asText) ?? sender),
      engine: optional(fields.engine, 'engine', asText),
    });
    const module = createModule(services, context, message);
    const handles = new HandleTable(module.name);
    const args = frame.handles.translate(context, parameters.encoded(1), handles);
    const init = { module, entry: 'init', method: '', sender, caller: frame.module, funds } as const;
    services.invoker.run(context, init, handles, args);
    // Its `init` may have changed its admin.
    return infoOf(requireRecord(context, module.name));
  }),
};
