/** All are part of consensus. */
export const TRANSACTION_LIMITS = {
  /** Room for the largest module and its arguments. */
  bytes: 4 * 1024 * 1024,
  messages: 1000,
  signers: 7,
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
} as const;
