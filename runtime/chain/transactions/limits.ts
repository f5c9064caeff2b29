/** All are part of consensus. */
export const TRANSACTION_LIMITS = {
  /** Room for the largest module and its arguments. */
  bytes: 4 * 1024 * 1024,
  /** With those that MsgExec carries. */
  messages: 1000,
  execDepth: 4,
  /** Each key of a multisig counts, whether it signs or not. */
  signers: 7,
  multisigDepth: 4,
  feeCoins: 8,
  memoBytes: 512,
} as const;

/** What CometBFT means by a limit of -1, and the most that it allows. */
export const LARGEST_BLOCK_BYTES = 104_857_600n;
/** What CometBFT sets aside for a block's framing, header and last commit, and for each signature in that. */
const OVERHEAD_BYTES = { block: 11 + 626 + 94, signature: 111 };

/** CometBFT counts each transaction of a block with its protobuf tag and length. */
export function framedSize(length: number): number {
  return 1 + Math.ceil((32 - Math.clz32(length | 1)) / 7) + length;
}

/** The bytes that a block without evidence has for framed transactions. */
export function roomInBlock(maxBytes: bigint, validators: number): bigint {
  const overhead = OVERHEAD_BYTES.block + validators * OVERHEAD_BYTES.signature;
  return (maxBytes === -1n ? LARGEST_BLOCK_BYTES : maxBytes) - BigInt(overhead);
}

/**
 * Admission has flat prices that cover its reads, writes and signature checks. So a simulation, which has neither
 * signatures nor a fee, still gives the right figure.
 */
export const TRANSACTION_PRICES = {
  byte: 2,
  signer: 3000,
  /** One is charged even if there is no fee. */
  feeCoin: 3000,
  message: 300,
  /** Each key of a multisig, whether it signs or not. */
  member: 1600,
  /** An Amino sign doc: its parts, as AMINO_LIMITS counts them, and its characters, once and again for each signer. */
  aminoPart: 10,
  aminoCharacter: 0.5,
  aminoHashedCharacter: 0.1,
  /** Paying a fee out of an allowance. */
  allowance: 2500,
  allowanceByte: 6,
  /** Reading and checking a grant that a message brings or uses. */
  grantByte: 4,
  /** A message in a MsgExec, beside `message`, and each event that it emits. */
  carriedByte: 1,
  carriedEvent: 5,
} as const;
