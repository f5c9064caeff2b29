import { enumeration, message, type Infer } from '../protobuf.ts';

export const HashOp = enumeration('cosmos.ics23.v1.HashOp', {
  NO_HASH: 0,
  SHA256: 1,
  SHA512: 2,
  KECCAK256: 3,
  RIPEMD160: 4,
  BITCOIN: 5,
  SHA512_256: 6,
  BLAKE2B_512: 7,
  BLAKE2S_256: 8,
  BLAKE3: 9,
});

export const LengthOp = enumeration('cosmos.ics23.v1.LengthOp', {
  NO_PREFIX: 0,
  VAR_PROTO: 1,
  VAR_RLP: 2,
  FIXED32_BIG: 3,
  FIXED32_LITTLE: 4,
  FIXED64_BIG: 5,
  FIXED64_LITTLE: 6,
  REQUIRE_32_BYTES: 7,
  REQUIRE_64_BYTES: 8,
});

export const LeafOp = message('cosmos.ics23.v1.LeafOp', {
  hash: [1, HashOp],
  prehashKey: [2, HashOp],
  prehashValue: [3, HashOp],
  length: [4, LengthOp],
  prefix: [5, 'bytes'],
});
export type LeafOp = Infer<typeof LeafOp>;

export const InnerOp = message('cosmos.ics23.v1.InnerOp', {
  hash: [1, HashOp],
  prefix: [2, 'bytes'],
  suffix: [3, 'bytes'],
});
export type InnerOp = Infer<typeof InnerOp>;

export const ExistenceProof = message('cosmos.ics23.v1.ExistenceProof', {
  key: [1, 'bytes'],
  value: [2, 'bytes'],
  leaf: [3, LeafOp],
  /** From the leaf up. */
  path: [4, InnerOp, 'repeated'],
});
export type ExistenceProof = Infer<typeof ExistenceProof>;

export const NonExistenceProof = message('cosmos.ics23.v1.NonExistenceProof', {
  key: [1, 'bytes'],
  left: [2, ExistenceProof],
  right: [3, ExistenceProof],
});
export type NonExistenceProof = Infer<typeof NonExistenceProof>;

/** One of the four. IBC accepts no batch, so those two are left undecoded. */
export const CommitmentProof = message('cosmos.ics23.v1.CommitmentProof', {
  exist: [1, ExistenceProof],
  nonexist: [2, NonExistenceProof],
  batch: [3, 'bytes', 'optional'],
  compressed: [4, 'bytes', 'optional'],
});
export type CommitmentProof = Infer<typeof CommitmentProof>;

export const InnerSpec = message('cosmos.ics23.v1.InnerSpec', {
  childOrder: [1, 'int32', 'repeated'],
  childSize: [2, 'int32'],
  minPrefixLength: [3, 'int32'],
  maxPrefixLength: [4, 'int32'],
  emptyChild: [5, 'bytes'],
  hash: [6, HashOp],
});
export type InnerSpec = Infer<typeof InnerSpec>;

export const ProofSpec = message('cosmos.ics23.v1.ProofSpec', {
  leafSpec: [1, LeafOp],
  innerSpec: [2, InnerSpec],
  maxDepth: [3, 'int32'],
  minDepth: [4, 'int32'],
  prehashKeyBeforeComparison: [5, 'bool'],
});
export type ProofSpec = Infer<typeof ProofSpec>;

export const MerkleRoot = message('ibc.core.commitment.v1.MerkleRoot', { hash: [1, 'bytes'] });
export type MerkleRoot = Infer<typeof MerkleRoot>;

export const MerklePrefix = message('ibc.core.commitment.v1.MerklePrefix', { keyPrefix: [1, 'bytes'] });
export type MerklePrefix = Infer<typeof MerklePrefix>;

/** From the innermost tree out. */
export const MerkleProof = message('ibc.core.commitment.v1.MerkleProof', {
  proofs: [1, CommitmentProof, 'repeated'],
});
export type MerkleProof = Infer<typeof MerkleProof>;
