// ICS-23: checks that a path leads through nested Merkle trees to a value, or to nothing.
import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { MerkleProof, type CommitmentProof, type ProofSpec } from '../../codec/schemas/ics23.ts';
import type { GasMeter } from '../../store/gas.ts';
import { absenceRoot } from './absence.ts';
import { refuse } from './errors.ts';
import { membershipRoot } from './existence.ts';
import { readSpec } from './specs.ts';

export { SDK_PROOF_SPECS } from './specs.ts';

type Gas = Pick<GasMeter, 'consume'>;

/** A proof of absence carries its neighbours' whole values, and so can be far above the usual kilobyte. */
const MAX_PROOF_BYTES = 4 * 1024 * 1024;

/** A byte pays for decoding and hashing it, a child for looking at it once in the spec or in a step. */
const PRICES = { byte: 0.5, leaf: 60, step: 20, child: 0.5 } as const;

function charge(gas: Gas, spec: ProofSpec, { exist, nonexist }: CommitmentProof): void {
  const children = (spec.innerSpec?.childOrder.length ?? 0) * PRICES.child;
  let price = children;
  for (const part of [exist, nonexist?.left, nonexist?.right]) {
    if (part !== undefined) price += PRICES.leaf + part.path.length * (PRICES.step + children);
  }
  gas.consume(price, 'a proof', 'crypto');
}

function verify(
  gas: Gas,
  specs: readonly ProofSpec[],
  root: Uint8Array,
  proofBytes: Uint8Array,
  path: readonly Uint8Array[],
  value: Uint8Array | undefined,
): void {
  if (proofBytes.length > MAX_PROOF_BYTES) {
    fail('LIMIT', `a proof has ${proofBytes.length} bytes; the limit is ${MAX_PROOF_BYTES}`);
  }
  gas.consume(
    path.reduce((sum, key) => sum + key.length, proofBytes.length) * PRICES.byte,
    'a proof',
    'crypto',
  );
  const { proofs } = MerkleProof.decode(proofBytes);
  if (proofs.length === 0) refuse('it is empty');
  if (proofs.length !== specs.length || proofs.length !== path.length) {
    refuse(`it has ${proofs.length} parts, for ${specs.length} specs and a path of ${path.length}`);
  }
  // Each tree's root is the value to prove in the next.
  let proven = value;
  for (const [level, proof] of proofs.entries()) {
    const spec = specs[level] as ProofSpec;
    const key = path[path.length - 1 - level] as Uint8Array;
    const { exist, nonexist, batch, compressed } = proof;
    if (batch || compressed || (exist && nonexist)) refuse(`part ${level} is not a single proof`);
    charge(gas, spec, proof);
    proven =
      proven === undefined
        ? absenceRoot(readSpec(spec), nonexist ?? refuse(`part ${level} does not prove absence`), key)
        : membershipRoot(
            readSpec(spec),
            exist ?? refuse(`part ${level} does not prove presence`),
            key,
            proven,
          );
  }
  if (proven === undefined || !equalBytes(proven, root)) refuse('it leads to another root');
}

/** `proofBytes` is a MerkleProof. It and `specs` run from the innermost tree out, and `path` from the root in. */
export function verifyMembership(
  gas: Gas,
  specs: readonly ProofSpec[],
  root: Uint8Array,
  proofBytes: Uint8Array,
  path: readonly Uint8Array[],
  value: Uint8Array,
): void {
  verify(gas, specs, root, proofBytes, path, value);
}

export function verifyNonMembership(
  gas: Gas,
  specs: readonly ProofSpec[],
  root: Uint8Array,
  proofBytes: Uint8Array,
  path: readonly Uint8Array[],
): void {
  verify(gas, specs, root, proofBytes, path, undefined);
}
