import { ChainError, fail, quote } from '../../codec/errors.ts';
import { normalizeText } from '../../codec/text-file.ts';
import { bundleModule, type PolicyChange, type PortcullisClient } from '../../kits/client/index.ts';
import { isBundle } from '../../sandbox/bundle-text.ts';
import { print, printJson, UsageError } from '../output.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { connect, transact } from './session.ts';

function checkHash(hash: string): string {
  if (/^[0-9a-f]{64}$/i.test(hash)) return hash.toLowerCase();
  throw new UsageError(`a code hash is 64 hexadecimal digits, and not ${quote(hash)}`);
}

export async function showPolicy(flags: NodeFlags): Promise<void> {
  const client = await connect(flags);
  const [policy, rulings] = await Promise.all([client.policy(), client.rulings()]);
  const { authority } = client.params;
  if (flags.json) return printJson({ ok: true, authority, ...policy, rulings });
  print(`authority   ${authority}`);
  print(`deployers   ${policy.deployers}`);
  for (const address of policy.addresses) print(`may upload  ${address}`);
  for (const address of policy.jitAddresses) print(`may use jit ${address}`);
  for (const { codeHash, approved } of rulings)
    print(`${approved ? 'approved ' : 'withdrawn'}   ${codeHash}`);
}

export async function setPolicy(flags: SigningFlags & PolicyChange): Promise<void> {
  const { deployers, addresses, jitAddresses } = flags;
  if ((deployers ?? addresses ?? jitAddresses) === undefined)
    throw new UsageError('give --deployers, --addresses or --jit-addresses');
  await transact(
    flags,
    (client, options) => client.setPolicy({ deployers, addresses, jitAddresses }, options),
    () => 'changed the policy',
  );
}

/** The chain checks syntax. A name that jit lacks, such as Proxy, would fail only once a module had reached it. */
async function refuseWhatJitLacks(client: PortcullisClient, codeHash: string): Promise<void> {
  try {
    const source = normalizeText(await client.code(codeHash));
    // Any other text would be bundled, and its imports looked for on this machine.
    if (isBundle(source)) await bundleModule({ source, engine: 'jit' });
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    if (error.code !== 'NOT_FOUND')
      fail(error.kind, `this code cannot be approved for jit: ${error.message}`);
  }
}

export async function approveCode(hash: string, flags: SigningFlags): Promise<void> {
  const codeHash = checkHash(hash);
  await transact(
    flags,
    async (client, options) => {
      await refuseWhatJitLacks(client, codeHash);
      return client.approveCode(codeHash, options);
    },
    () => `approved the code ${codeHash} for jit`,
  );
}

export async function withdrawCode(hash: string, flags: SigningFlags): Promise<void> {
  const codeHash = checkHash(hash);
  await transact(
    flags,
    (client, options) => client.withdrawCode(codeHash, options),
    () => `withdrew the code ${codeHash}, which now runs on the interpreter`,
  );
}
