// Reads proofs from the JSON of Celestia's consensus and data-availability nodes.
import * as z from 'zod';
import { fromBase64 } from '../../codec/bytes.ts';
import { checkShape } from '../../codec/json.ts';
import { NMTProof, RowProof, type ShareProof } from '../../codec/schemas/celestia.ts';
import {
  base64Field,
  countField,
  int64Field,
  listField,
  memberOf,
  orZero,
  readHex,
  textField,
} from '../json-fields.ts';
import type { RowData } from './assemble.ts';
import { NODE_SIZE } from './namespace-tree.ts';

/** Hexadecimal in a share proof and base64 in a header, and so of different lengths. */
const rootField = textField((text) => (text.length >= 2 * NODE_SIZE ? readHex(text) : fromBase64(text)));
/** Some versions wrap a share in an object. */
const shareField = z.preprocess((share) => memberOf(share, 'data') ?? share, base64Field);

const NmtProofJson = z
  .object({ start: countField, end: countField, nodes: listField(base64Field), leaf_hash: base64Field })
  .transform(({ leaf_hash, ...rest }): NMTProof => ({ ...rest, leafHash: leaf_hash }));

const PathJson = z
  .object({ total: int64Field, index: int64Field, leaf_hash: base64Field, aunts: listField(base64Field) })
  .transform(({ leaf_hash, ...rest }) => ({ ...rest, leafHash: leaf_hash }));

const ShareProofJson = z
  .object({
    data: listField(shareField),
    share_proofs: listField(NmtProofJson),
    namespace_id: base64Field,
    namespace_version: countField,
    row_proof: z.object({
      row_roots: listField(rootField),
      proofs: listField(PathJson),
      start_row: countField,
      end_row: countField,
    }),
  })
  .transform(({ data, share_proofs, namespace_id, namespace_version, row_proof: rows }): ShareProof => ({
    data,
    shareProofs: share_proofs,
    namespaceId: namespace_id,
    namespaceVersion: namespace_version,
    rowProof: RowProof.create({
      rowRoots: rows.row_roots,
      proofs: rows.proofs,
      startRow: rows.start_row,
      endRow: rows.end_row,
    }),
  }));

const RowDataJson = z.object({
  shares: listField(shareField),
  proof: orZero(NmtProofJson, NMTProof.create()),
});
const RootsJson = z.object({ row_roots: z.array(rootField), column_roots: z.array(rootField) });

/** The result of `prove_shares`, `prove_shares_v2` or `share.GetRange`. */
export function readShareProof(json: unknown, what: string): ShareProof {
  const inner = ['share_proof', 'Proof', 'proof'].map((name) => memberOf(json, name)).find(Boolean);
  return checkShape(ShareProofJson, inner ?? json, what);
}

/** The result of `blob.GetProof`: a proof for each row, with no shares and no rows. */
export const readRowProofs = (json: unknown, what: string): NMTProof[] =>
  checkShape(z.array(NmtProofJson), json, what);

/** The result of `share.GetNamespaceData`. */
export const readNamespaceData = (json: unknown, what: string): RowData[] =>
  checkShape(z.array(RowDataJson), json, what);

/** The `dah` of an extended header, as the list that hashes to the data root. */
export function readRoots(json: unknown, what: string): Uint8Array[] {
  const { row_roots, column_roots } = checkShape(RootsJson, json, what);
  return [...row_roots, ...column_roots];
}
