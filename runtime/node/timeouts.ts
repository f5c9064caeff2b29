// How long a full block can take, and the consensus timeouts that follow from that.
import { DEFAULT_BLOCK_GAS } from '../chain/genesis/params.ts';
import { shareOf } from '../chain/schedule/booking.ts';
import type { GenesisFile } from './home/genesis-file.ts';

/** Of a chain that `init` or `testnet` makes: room for the upload of the largest module, and little more. */
export const NETWORK_BLOCK_GAS = 30_000_000n;

/** The slowest known programs. Anyone's code runs on the interpreter, and only trusted code on `jit`. */
const WORST_NANOSECONDS_PER_GAS = { interpreter: 300n, jit: 1100n };

/** CometBFT's own, in milliseconds. They allow for the network, and for no time in the application. */
export const USUAL_TIMEOUTS = {
  timeout_propose: 3000,
  timeout_propose_delta: 500,
  timeout_prevote: 1000,
  timeout_prevote_delta: 500,
};
export type Timeouts = typeof USUAL_TIMEOUTS;

function worstMilliseconds(maxBlockGas: bigint, engine: keyof typeof WORST_NANOSECONDS_PER_GAS): number {
  const gas = maxBlockGas + shareOf({ maxBlockGas });
  return Math.ceil(Number(gas * WORST_NANOSECONDS_PER_GAS[engine]) / 1e6);
}

/**
 * The proposer runs a block before it proposes it, and the others before they prevote. The first round has time for
 * the slowest block that a stranger can make, and the second for the slowest of all. One timeout for both would
 * make every turn of an absent proposer that long.
 */
export function timeoutsFor(blockGas: bigint): Timeouts {
  const first = worstMilliseconds(blockGas, 'interpreter');
  const more = worstMilliseconds(blockGas, 'jit') - first;
  return {
    timeout_propose: USUAL_TIMEOUTS.timeout_propose + first,
    timeout_propose_delta: Math.max(USUAL_TIMEOUTS.timeout_propose_delta, more),
    timeout_prevote: USUAL_TIMEOUTS.timeout_prevote + first,
    timeout_prevote_delta: Math.max(USUAL_TIMEOUTS.timeout_prevote_delta, more),
  };
}

/** The lines for config.toml of those timeouts that are too short for this block gas. */
export function shortTimeouts(given: Timeouts, blockGas: bigint): string[] {
  const needed = timeoutsFor(blockGas);
  const short = (['timeout_propose', 'timeout_prevote'] as const).flatMap((first) => {
    const delta = `${first}_delta` as const;
    const second = Math.max(given[first], needed[first]) + given[delta];
    return [
      ...(given[first] < needed[first] ? [first] : []),
      ...(second < needed[first] + needed[delta] ? [delta] : []),
    ];
  });
  return short.map((name) => timeoutLine(name, needed[name]));
}

export function timeoutLine(name: string, milliseconds: number): string {
  return `${name} = "${milliseconds}ms"`;
}

/** The block gas that a chain starts with. */
export function blockGasOf({ consensus_params, app_state }: GenesisFile): bigint {
  const consensus = BigInt(consensus_params.block.max_gas);
  const { maxBlockGas } = (app_state ?? {}) as { maxBlockGas?: unknown };
  if (consensus > 0n) return consensus;
  // A genesis with anything else there is refused when the chain starts, with the field's name.
  return /^\d+$/.test(String(maxBlockGas)) ? BigInt(String(maxBlockGas)) : DEFAULT_BLOCK_GAS;
}
