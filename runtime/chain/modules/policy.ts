// Who may upload code, and whose code may run on jit. In the store `module`, `policy` holds a Policy after one byte,
// since a value cannot be empty.
import { concatBytes } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { Deployers, Policy } from '../../codec/schemas/module.ts';
import { PRESENT } from '../../ibc/keys.ts';
import type { Context } from '../../store/context.ts';
import { readAuthority } from '../params/params.ts';
import type { Services } from './services.ts';

const MAX_LISTED = 1000;

/** One that was stored without a list for jit has an empty one. */
export type StoredPolicy = Policy & { readonly jit: { readonly addresses: string[] } };

export function readPolicy(context: Context): StoredPolicy {
  const policy = Policy.decode((context.store('module').get('policy') ?? PRESENT).subarray(1));
  return { ...policy, jit: policy.jit ?? { addresses: [] } };
}

function checkList(services: Services, addresses: readonly string[]): void {
  if (addresses.length > MAX_LISTED) fail('LIMIT', `a policy lists at most ${MAX_LISTED} addresses`);
  for (const address of addresses) services.addresses.decode(address);
}

export function setPolicy(services: Services, context: Context, given: Policy): void {
  const { deployers, addresses } = given;
  if (!Object.values(Deployers.values).includes(deployers))
    fail('INVALID_ARGUMENT', `${deployers} is not a kind of policy`);
  if (deployers !== Deployers.values.DEPLOYERS_LIST && addresses.length > 0) {
    fail('INVALID_ARGUMENT', `only a list policy has addresses, such as ${quote(addresses[0] as string)}`);
  }
  checkList(services, addresses);
  checkList(services, given.jit?.addresses ?? []);
  const policy = { deployers, addresses, jit: given.jit ?? readPolicy(context).jit };
  context.store('module').set('policy', concatBytes(PRESENT, Policy.encode(policy)));
}

/** Refuses a sender who may not upload at all. */
export function rightsOf(services: Services, context: Context, sender: string): { mayUseJit: boolean } {
  if (sender === readAuthority(context)) return { mayUseJit: true };
  const { deployers, addresses, jit } = readPolicy(context);
  if (deployers !== Deployers.values.DEPLOYERS_ANYONE && !addresses.includes(sender))
    fail('UNAUTHORIZED', `this chain's policy does not let ${sender} upload code`);
  return { mayUseJit: jit.addresses.includes(sender) };
}
