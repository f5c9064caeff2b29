// The data root is the Merkle root of the extended square's row roots and then its column roots. For an original
// square of width k that is 4k items, of which only the first k are rows that hold data.
import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { merkleRoot, verifyMerkleProof } from '../../codec/merkle.ts';
import { RowProof } from '../../codec/schemas/celestia.ts';
import type { GasMeter } from '../../store/gas.ts';
import { CLIENT_PRICES } from '../prices.ts';
import { celestiaErrors } from './errors.ts';
import { NODE_SIZE, type Row } from './namespace-tree.ts';

/** Celestia's own limit is 512. */
const MAX_WIDTH = 4096;

function malformed(reason: string): never {
  fail(celestiaErrors.MALFORMED_PROOF, reason);
}

/** In a tree whose size is a power of two all paths are equally long, so the root fixes the width. */
function widthOf(total: bigint): number {
  const width = Number(total) / 4;
  if (!Number.isInteger(width) || width < 1 || width > MAX_WIDTH || (width & (width - 1)) !== 0) {
    malformed(`${total} roots are not those of a square whose width is a power of two up to ${MAX_WIDTH}`);
  }
  return width;
}

/** Returns one or more consecutive rows of the original square. */
export function verifyRows(gas: GasMeter, dataRoot: Uint8Array, proof: RowProof | undefined): Row[] {
  const { rowRoots, proofs, root, startRow, endRow } = proof ?? RowProof.create();
  const total = proofs[0]?.total ?? malformed('the proof has no rows');
  if (rowRoots.length !== proofs.length || endRow - startRow + 1 !== proofs.length) {
    malformed(`rows ${startRow} to ${endRow} come with ${rowRoots.length} roots and ${proofs.length} paths`);
  }
  const width = widthOf(total);
  if (endRow >= width)
    malformed(`root ${endRow} is of a parity row or a column: the square has ${width} rows`);
  if (root.length > 0 && !equalBytes(root, dataRoot)) {
    fail(celestiaErrors.ROW_NOT_PROVED, 'the proof names another data root');
  }
  return proofs.map((path, offset) => {
    const index = startRow + offset;
    const rowRoot = rowRoots[offset] as Uint8Array;
    if (path.total !== total || path.index !== BigInt(index)) {
      malformed(`the path for row ${index} of ${total} roots is for root ${path.index} of ${path.total}`);
    }
    if (rowRoot.length !== NODE_SIZE) malformed(`the root of row ${index} is not ${NODE_SIZE} bytes`);
    gas.consume((path.aunts.length + 2) * CLIENT_PRICES.proofNode, 'a row proof', 'crypto');
    const isProved =
      equalBytes(path.leafHash, merkleRoot([rowRoot])) &&
      verifyMerkleProof(dataRoot, rowRoot, { total: 4 * width, index, aunts: path.aunts });
    if (!isProved) fail(celestiaErrors.ROW_NOT_PROVED, `the root of row ${index} is not under the data root`);
    return { index, root: rowRoot, width };
  });
}
