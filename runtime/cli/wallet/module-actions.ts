import { valueToJson } from '../../codec/json.ts';
import { queries } from '../../codec/queries.ts';
import { MsgSetAdmin } from '../../codec/schemas/module.ts';
import { formatTime } from '../../codec/time.ts';
import { allPages } from '../../kits/pages.ts';
import { describeModule } from '../../kits/modules.ts';
import { print, printJson, printTable, UsageError } from '../output.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { findAccount } from './public-keys.ts';
import { plain } from './review.ts';
import { connect, send, transact } from './session.ts';

export async function listModules(flags: NodeFlags): Promise<void> {
  const { connection } = await connect(flags);
  const pages = await allPages((key) => connection.query(queries.module.Modules, { pagination: { key } }));
  const modules = pages.flatMap((page) => page.modules.map(describeModule));
  if (flags.json) printJson({ ok: true, modules });
  else
    printTable(modules.map(({ name, status, engine, admin }) => [name, status, engine, admin ?? 'no admin']));
}

export async function listScheduled(module: string, flags: NodeFlags): Promise<void> {
  const calls = await (await connect(flags)).module(module).scheduled();
  if (flags.json) return printJson({ ok: true, calls });
  if (calls.length === 0) print(`${module} has no scheduled call.`);
  printTable(
    calls.map(({ id, at, method, args, gas }) => [
      String(id),
      formatTime(at),
      plain(method),
      `${gas} gas`,
      plain(valueToJson(args)),
    ]),
  );
}

export function setAdmin(module: string, admin: string, flags: SigningFlags): Promise<void> {
  const done = `${admin} is now the admin of ${module}`;
  return send(flags, MsgSetAdmin, (sender, addressOf) => ({ sender, module, admin: addressOf(admin) }), done);
}

export function clearAdmin(module: string, flags: SigningFlags): Promise<void> {
  if (!flags.yes)
    throw new UsageError(`no one could ever upgrade or remove ${module} again; add --yes if you mean that`);
  return send(flags, MsgSetAdmin, (sender) => ({ sender, module }), `${module} has no admin`);
}

export function remove(
  module: string,
  flags: SigningFlags & { recipient?: string; label?: string[] },
): Promise<void> {
  if (!flags.yes)
    throw new UsageError(`this deletes ${module} and its data for good; add --yes if you mean that`);
  return transact(
    flags,
    (client, options) => {
      const given = flags.recipient ?? client.address;
      const recipient = findAccount(given, flags.keys, client.params.addressPrefix).address;
      return client.module(module).remove({ ...options, recipient, labels: flags.label });
    },
    ({ cleared }) => `removed ${module}${cleared ? '' : ', but some of its data is left: run this again'}`,
  );
}
