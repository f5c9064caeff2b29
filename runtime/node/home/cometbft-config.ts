import { TRANSACTION_LIMITS } from '../../chain/transactions/limits.ts';
import { NODE_LIMITS } from '../limits.ts';
import { joinAddress } from '../network.ts';
import { timeoutLine, timeoutsFor } from '../timeouts.ts';
import type { Settings } from './settings.ts';

export interface PeerOptions {
  readonly port: number;
  /** Each as `id@host:port`. */
  readonly peers: readonly string[];
  /** Set for a network on one machine: the pause between blocks. */
  readonly localBlockMilliseconds?: number | undefined;
}

/** Only what must differ from CometBFT's defaults, which it supplies for all the rest. */
export function cometbftConfig(
  settings: Settings,
  { port, peers, localBlockMilliseconds }: PeerOptions,
  blockGas: bigint,
): string {
  const timeouts = Object.entries(timeoutsFor(blockGas)).map((entry) => timeoutLine(...entry));
  const isLocal = localBlockMilliseconds !== undefined;
  return `# Read by CometBFT. A setting that is absent here has CometBFT's default.
proxy_app = ${JSON.stringify(settings.abci)}
# Where a remote signer connects, if there is one.
priv_validator_laddr = ""

[rpc]
laddr = "tcp://${joinAddress(settings.host, settings.rpcPort)}"
cors_allowed_origins = ${JSON.stringify(settings.corsOrigins)}
max_body_bytes = ${NODE_LIMITS.requestBytes}
max_request_batch_size = ${NODE_LIMITS.batchRequests}
max_subscriptions_per_client = ${NODE_LIMITS.subscriptionsPerWebsocket}

[mempool]
size = ${NODE_LIMITS.mempoolTransactions}
max_txs_bytes = ${NODE_LIMITS.mempoolBytes}
max_tx_bytes = ${TRANSACTION_LIMITS.bytes}

[p2p]
laddr = "tcp://${joinAddress(settings.host, port)}"
persistent_peers = ${JSON.stringify(peers.join(','))}
addr_book_strict = ${!isLocal}
allow_duplicate_ip = ${isLocal}

[consensus]
# Enough for a block of ${blockGas} gas that is full of the slowest known programs.
${timeouts.join('\n')}
timeout_commit = "${localBlockMilliseconds ?? 1000}ms"
`;
}
