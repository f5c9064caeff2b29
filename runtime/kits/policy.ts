// A chain's policy on code, as the test kit and the client show it.
import { fail, quote } from '../codec/errors.ts';
import { DEPLOYER_KINDS, MsgSetPolicy, type Policy } from '../codec/schemas/module.ts';
import type { Message } from './transactions.ts';

export interface ModulePolicy {
  /** Who may upload code, beside the authority. */
  readonly deployers: (typeof DEPLOYER_KINDS)[number];
  /** The deployers of a `list`. */
  readonly addresses: readonly string[];
  /** Those whose uploads may run on `jit`, beside the authority. */
  readonly jitAddresses: readonly string[];
}

/** What is left out stays as it is, but only a `list` keeps its `addresses`. */
export type PolicyChange = { readonly [Name in keyof ModulePolicy]?: ModulePolicy[Name] | undefined };

export function describePolicy({ deployers, addresses, jit }: Policy): ModulePolicy {
  return {
    deployers: DEPLOYER_KINDS[deployers] ?? fail('NOT_SUPPORTED', 'the chain has an unknown kind of policy'),
    addresses,
    jitAddresses: jit?.addresses ?? [],
  };
}

export function policyMessage(authority: string, current: ModulePolicy, change: PolicyChange): Message {
  const misspelt = Object.keys(change).find((name) => !Object.hasOwn(current, name));
  if (misspelt !== undefined) fail('INVALID_ARGUMENT', `a policy has no field ${quote(misspelt)}`);
  const { deployers = current.deployers, jitAddresses } = change;
  const { addresses = deployers === 'list' ? current.addresses : [] } = change;
  if (!DEPLOYER_KINDS.includes(deployers))
    fail(
      'INVALID_ARGUMENT',
      `deployers is one of ${DEPLOYER_KINDS.join(', ')}, not ${quote(String(deployers))}`,
    );
  const jit = jitAddresses && { addresses: jitAddresses };
  const policy = { deployers: DEPLOYER_KINDS.indexOf(deployers), addresses, jit };
  return { typeUrl: MsgSetPolicy.typeUrl, value: { authority, policy } };
}
