import { derived } from '../../codec/frozen.ts';
import { HashOp, LengthOp, ProofSpec, type InnerSpec, type LeafOp } from '../../codec/schemas/ics23.ts';
import { refuse } from './errors.ts';

const { SHA256 } = HashOp.values;
const DEFAULT_MAX_DEPTH = 128;
const MAX_CHILDREN = 256;

function sdkSpec(childSize: number, minPrefixLength: number, maxPrefixLength: number): ProofSpec {
  return ProofSpec.create({
    leafSpec: {
      hash: SHA256,
      prehashValue: SHA256,
      length: LengthOp.values.VAR_PROTO,
      prefix: Uint8Array.of(0),
    },
    innerSpec: { childOrder: [0, 1], childSize, minPrefixLength, maxPrefixLength, hash: SHA256 },
  });
}

const IAVL_SPEC = sdkSpec(33, 4, 12);
const TENDERMINT_SPEC = sdkSpec(32, 1, 1);

/** A key in its store, then the store in the app hash. */
export const SDK_PROOF_SPECS: readonly ProofSpec[] = [IAVL_SPEC, TENDERMINT_SPEC];

/** A spec that is known to be whole and unambiguous. */
export interface TreeRules {
  readonly leaf: LeafOp;
  readonly inner: InnerSpec;
  readonly minDepth: number;
  readonly maxDepth: number;
  readonly comparesHashedKeys: boolean;
  /** The two well-known trees have checks that a spec cannot express. */
  readonly family: 'iavl' | 'tendermint' | 'other';
}

/** Loose on purpose, as in Go: a spec cannot escape its family's checks by changing a detail such as depth. */
function resembles(leaf: LeafOp, inner: InnerSpec, { leafSpec, innerSpec }: ProofSpec): boolean {
  return (
    leaf.hash === leafSpec?.hash &&
    leaf.prehashKey === leafSpec.prehashKey &&
    leaf.prehashValue === leafSpec.prehashValue &&
    leaf.length === leafSpec.length &&
    inner.hash === innerSpec?.hash &&
    inner.minPrefixLength === innerSpec.minPrefixLength &&
    inner.maxPrefixLength === innerSpec.maxPrefixLength &&
    inner.childSize === innerSpec.childSize &&
    inner.childOrder.length === innerSpec.childOrder.length
  );
}

function checkInnerSpec({ childOrder, childSize, minPrefixLength, maxPrefixLength }: InnerSpec): void {
  const count = childOrder.length;
  if (count < 2 || count > MAX_CHILDREN) refuse(`its spec must have from 2 to ${MAX_CHILDREN} children`);
  if (new Set(childOrder).size < count || childOrder.some((branch) => branch < 0 || branch >= count)) {
    refuse("its spec's child order is not a permutation");
  }
  if (childSize < 1 || minPrefixLength < 0) refuse('its spec has a size that is too small');
  // Otherwise a prefix could hide a whole child.
  if (maxPrefixLength >= minPrefixLength + childSize) refuse("its spec's prefix lengths span a whole child");
}

/** Specs come from whoever created the client, so they are checked like the proof. */
export const readSpec = derived((spec: ProofSpec): TreeRules => {
  const { leafSpec: leaf, innerSpec: inner } = spec;
  if (leaf === undefined || inner === undefined) refuse('its spec lacks a leaf or an inner part');
  checkInnerSpec(inner);
  const otherFamily = resembles(leaf, inner, TENDERMINT_SPEC) ? 'tendermint' : 'other';
  return {
    leaf,
    inner,
    minDepth: spec.minDepth,
    maxDepth: spec.maxDepth === 0 ? DEFAULT_MAX_DEPTH : spec.maxDepth,
    comparesHashedKeys: spec.prehashKeyBeforeComparison,
    family: resembles(leaf, inner, IAVL_SPEC) ? 'iavl' : otherFamily,
  };
});
