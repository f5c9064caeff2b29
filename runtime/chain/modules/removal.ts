import { HOST_NAME_PREFIX, Rows } from '../../capability/rows.ts';
import { CapabilityTable, keptName } from '../../capability/table.ts';
import { fail } from '../../codec/errors.ts';
import type { MsgRemove } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { prefixRange } from '../../store/types.ts';
import { FlowRecords } from '../flows/records.ts';
import { readAuthority } from '../params/params.ts';
import { cancelAll } from '../schedule/booking.ts';
import { checkRecipient } from '../shipped/recipients.ts';
import { checkRemoval } from './duties.ts';
import { requireAdmin } from './lifecycle.ts';
import { derivedAddress } from './names.ts';
import { moduleAddress, moduleData, REMOVED, requireRecord, saveModule } from './registry.ts';
import {
  accountResource,
  addressResource,
  destroyGrants,
  portResource,
  signsAs,
  unbindPort,
} from './resources.ts';
import type { Services } from './services.ts';

/** Of each kind, in one message. Anyone can add denominations to a balance, so the whole could outgrow a block. */
const CLEARED_AT_ONCE = 200;

function take<Item>(items: Iterable<Item>, count: number): Item[] {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) === count) break;
  return taken;
}

function claimedNames(context: Context, module: string, prefix: string, count: number): string[] {
  const index = new Rows(context).claimsByModule(module);
  return take(index.store.range(prefixRange(prefix)), count).map(
    ([key, value]) => index.read(key, value).name,
  );
}

/** Empties the accounts that it has taken handles for, and ends each that is empty. Returns false if any may be left. */
function closeAccounts(
  { addresses, bank }: Services,
  context: Context,
  module: string,
  recipient: Uint8Array,
): boolean {
  const prefix = keptName(addressResource(''));
  let room = CLEARED_AT_ONCE;
  for (const claim of claimedNames(context, module, prefix, room)) {
    const text = claim.slice(prefix.length);
    const address = addresses.decode(text);
    const coins = take(bank.balances(context, address), room);
    bank.send(context, address, recipient, coins);
    room -= Math.max(coins.length, 1);
    if (room === 0) return false;
    new CapabilityTable(context).destroy(module, addressResource(text));
  }
  return true;
}

/** Ends a module at once, and clears up after it. Returns false if some is left for another such message. */
export function remove(services: Services, context: Context, message: MsgRemove): boolean {
  const { sender } = message;
  const recipient = services.addresses.decode(message.recipient);
  const module = requireRecord(context, message.module);
  const { name } = module;
  requireAdmin(module, sender);
  if (module.pausedByAuthority && sender !== readAuthority(context)) {
    fail('UNAUTHORIZED', `the authority has paused ${name}, so it cannot be removed`);
  }
  if (message.recipient === module.address) fail('INVALID_ADDRESS', 'the recipient is the module itself');
  checkRecipient(recipient);
  if (signsAs(context, module, message.recipient))
    fail('INVALID_ADDRESS', "the recipient is one of the module's own accounts");
  if (module.status !== REMOVED && signsAs(context, module, readAuthority(context)))
    fail('IN_USE', `${name} acts as the chain's authority, so it must hand that over first`);

  const table = new CapabilityTable(context);
  if (module.status !== REMOVED) {
    checkRemoval(services, context, module);
    const portPrefix = keptName(portResource(''));
    for (const port of claimedNames(context, name, portPrefix, Infinity))
      unbindPort(context, name, port.slice(portPrefix.length));
    table.destroy(name, accountResource(name));
    destroyGrants(context, name);
    // One that removes itself cannot send this message again, for what is left or arrives later.
    const admin = signsAs(context, module, sender) ? message.recipient : sender;
    saveModule(context, { ...module, admin, status: REMOVED });
    context.emit('remove', { module_name: name });
  }

  // These come first, since they return funds.
  if (!cancelAll(services.bank, context, name, CLEARED_AT_ONCE)) return false;
  if (!closeAccounts(services, context, name, recipient)) return false;

  const claims = claimedNames(context, name, '', CLEARED_AT_ONCE);
  for (const claim of claims) {
    if (claim.startsWith(HOST_NAME_PREFIX)) table.destroy(name, claim.slice(HOST_NAME_PREFIX.length));
    else table.collect(table.release(name, claim));
  }

  const addresses = [moduleAddress(name), ...message.labels.map((label) => derivedAddress(name, label))];
  const moved = addresses.map((address) => {
    const coins = take(services.bank.balances(context, address), CLEARED_AT_ONCE);
    services.bank.send(context, address, recipient, coins);
    return coins;
  });

  const data = moduleData(context, name);
  const entries = take(data.range({}), CLEARED_AT_ONCE);
  for (const [key] of entries) data.delete(key);

  if (!new FlowRecords(context).forget(name, CLEARED_AT_ONCE)) return false;
  return [claims, ...moved, entries].every(({ length }) => length < CLEARED_AT_ONCE);
}
