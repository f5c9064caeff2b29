// Celestia's namespaced Merkle tree over one row. A node is its least namespace, its greatest, and a digest.
import { compareBytes, concatBytes, equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { NMTProof } from '../../codec/schemas/celestia.ts';
import type { GasMeter } from '../../store/gas.ts';
import { CLIENT_PRICES } from '../prices.ts';
import { celestiaErrors } from './errors.ts';
import { NAMESPACE_SIZE, PARITY_NAMESPACE, SHARE_SIZE } from './shares.ts';

export const NODE_SIZE = 2 * NAMESPACE_SIZE + 32;
const LEAF_PREFIX = Uint8Array.of(0);
const INNER_PREFIX = Uint8Array.of(1);

/** One row of the original square, whose root is already trusted. */
export interface Row {
  readonly index: number;
  readonly root: Uint8Array;
  /** Of the original square, a power of two. The tree has twice as many leaves: the second half is parity. */
  readonly width: number;
}

export const leastOf = (node: Uint8Array): Uint8Array => node.subarray(0, NAMESPACE_SIZE);
export const greatestOf = (node: Uint8Array): Uint8Array => node.subarray(NAMESPACE_SIZE, 2 * NAMESPACE_SIZE);

export function leafNode(namespace: Uint8Array, share: Uint8Array): Uint8Array {
  return concatBytes(namespace, namespace, sha256(concatBytes(LEAF_PREFIX, namespace, share)));
}

/** Parity does not count towards the greatest namespace, or every row's would be the same. */
export function innerNode(left: Uint8Array, right: Uint8Array): Uint8Array {
  if (compareBytes(leastOf(right), greatestOf(left)) < 0) {
    fail(celestiaErrors.SHARES_NOT_PROVED, "the proof's namespaces are out of order");
  }
  const greatest = greatestOf(equalBytes(leastOf(right), PARITY_NAMESPACE) ? left : right);
  return concatBytes(leastOf(left), greatest, sha256(concatBytes(INNER_PREFIX, left, right)));
}

function malformed(row: Row, reason: string): never {
  fail(celestiaErrors.MALFORMED_PROOF, `the proof for row ${row.index} ${reason}`);
}

function checkNode(row: Row, node: Uint8Array): Uint8Array {
  if (node.length !== NODE_SIZE) malformed(row, `has a node of ${node.length} bytes, not ${NODE_SIZE}`);
  if (compareBytes(leastOf(node), greatestOf(node)) > 0)
    malformed(row, 'has a node that ends before it starts');
  return node;
}

/** Returns the subtrees on either side of the leaves. The row's width fixes the place of every node. */
function verifyLeaves(
  gas: GasMeter,
  row: Row,
  leaves: readonly Uint8Array[],
  { start, end, nodes }: NMTProof,
): { before: Uint8Array[]; after: Uint8Array[] } {
  if (start < 0 || end <= start) malformed(row, `has the empty or negative range ${start} to ${end}`);
  if (end > row.width) malformed(row, `reaches column ${end - 1}, and parity begins at ${row.width}`);
  if (leaves.length !== end - start)
    malformed(row, `covers ${end - start} shares, and ${leaves.length} are given`);
  gas.consume((leaves.length + nodes.length) * CLIENT_PRICES.proofNode, 'a share proof', 'crypto');

  const before: Uint8Array[] = [];
  const after: Uint8Array[] = [];
  function subtree(from: number, to: number): Uint8Array {
    if (to <= start || from >= end) {
      const node = nodes[before.length + after.length] ?? malformed(row, 'has too few nodes');
      (to <= start ? before : after).push(node);
      return checkNode(row, node);
    }
    if (to - from === 1) return leaves[from - start] as Uint8Array;
    const middle = (from + to) / 2;
    return innerNode(subtree(from, middle), subtree(middle, to));
  }
  const root = subtree(0, 2 * row.width);
  if (before.length + after.length < nodes.length) malformed(row, 'has too many nodes');
  if (!equalBytes(root, row.root)) {
    fail(
      celestiaErrors.SHARES_NOT_PROVED,
      `the shares and nodes do not hash to the root of row ${row.index}`,
    );
  }
  return { before, after };
}

function leavesOf(
  gas: GasMeter,
  row: Row,
  namespace: Uint8Array,
  shares: readonly Uint8Array[],
): Uint8Array[] {
  gas.consume(shares.length * CLIENT_PRICES.share, 'a share proof', 'crypto');
  return shares.map((share) => {
    if (share.length !== SHARE_SIZE)
      malformed(row, `has a share of ${share.length} bytes, not ${SHARE_SIZE}`);
    if (!equalBytes(share.subarray(0, NAMESPACE_SIZE), namespace)) {
      fail(celestiaErrors.WRONG_NAMESPACE, `a share in row ${row.index} is of another namespace`);
    }
    return leafNode(namespace, share);
  });
}

/** The shares are in the row. It may have others of the namespace too. */
export function verifySharesInRow(
  gas: GasMeter,
  row: Row,
  namespace: Uint8Array,
  shares: readonly Uint8Array[],
  proof: NMTProof,
): void {
  if (proof.leafHash.length > 0) malformed(row, 'is one of absence');
  verifyLeaves(gas, row, leavesOf(gas, row, namespace, shares), proof);
}

/** The shares are all that the row has of the namespace. With no shares, the namespace is absent from it. */
export function verifyNamespaceInRow(
  gas: GasMeter,
  row: Row,
  namespace: Uint8Array,
  shares: readonly Uint8Array[],
  proof: NMTProof,
): void {
  const isBelow = (node: Uint8Array): boolean => compareBytes(greatestOf(node), namespace) < 0;
  const isAbove = (node: Uint8Array): boolean => compareBytes(leastOf(node), namespace) > 0;
  const incomplete = (): never =>
    fail(
      celestiaErrors.NAMESPACE_INCOMPLETE,
      `row ${row.index} may have shares of the namespace that the proof leaves out`,
    );

  const { start, end, nodes, leafHash } = proof;
  const isAbsence = leafHash.length > 0;
  if (isAbsence && shares.length > 0) malformed(row, 'is one of absence, and has shares');
  if (!isAbsence && start === end && shares.length + nodes.length === 0) {
    if (!isBelow(row.root) && !isAbove(row.root)) incomplete();
    return;
  }
  const leaves = isAbsence ? [checkNode(row, leafHash)] : leavesOf(gas, row, namespace, shares);
  const { before, after } = verifyLeaves(gas, row, leaves, proof);
  if (!before.every(isBelow) || !after.every(isAbove) || (isAbsence && !isAbove(leafHash))) incomplete();
}
