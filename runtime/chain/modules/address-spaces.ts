// An address space is what the Cosmos SDK's ADR 28 gives one of its modules, such as `gmp-accounts`. A module that is
// granted one has accounts at the addresses that other chains compute for it.
//
//   space/<name>  the module that has it, in the store `module`
import { fromUtf8, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import { OWN_SPACE } from './names.ts';
import { REMOVED, requireRecord, reserveName } from './registry.ts';

export function checkSpace(space: string): string {
  if (/^[a-z][a-z0-9-]{0,63}$/.test(space)) return space;
  const rule = 'a lower-case letter, then those, digits or "-", 64 characters at most';
  return fail('INVALID_ARGUMENT', `${quote(space)} cannot name an address space: a name is ${rule}`);
}

export function holderOfSpace(context: Context, space: string): string | undefined {
  const stored = context.store('module').get(`space/${checkSpace(space)}`);
  return stored && fromUtf8(stored);
}

/** A space outlives its module, so that a successor can reach the funds. */
export function grantSpace(context: Context, module: string, space: string): void {
  if (space === OWN_SPACE) fail('NOT_PERMITTED', `every module's own address is in the space ${space}`);
  const holder = holderOfSpace(context, space);
  if (holder !== undefined && requireRecord(context, holder).status !== REMOVED)
    fail('ALREADY_EXISTS', `the address space ${space} is granted to ${holder}`);
  context.store('module').set(`space/${space}`, toUtf8(module));
  // So that its admin's role goes with the authority's office.
  reserveName(context, module);
}
