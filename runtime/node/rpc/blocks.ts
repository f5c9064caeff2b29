// The methods that read the chain's blocks and the node's status.
import { equalBytes, upperHex } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { BlockRecord } from '../../codec/schemas/blocks.ts';
import { ed25519PublicKey } from '../../codec/signatures.ts';
import { formatTime, toNanoseconds } from '../../codec/time.ts';
import type { ExecutedBlock } from '../engine/block-store.ts';
import type { Engine } from '../engine/engine.ts';
import { formatJson, paramsJson } from '../home/genesis-file.ts';
import type { Home } from '../home/home.ts';
import { addressOfSeed, keyJson } from '../home/keys.ts';
import { nodeIdOf } from '../status.ts';
import { JsonText } from './dispatch.ts';
import {
  blockJson,
  blockMetaJson,
  commitJson,
  headerJson,
  outcomeJson,
  resultJson,
  validatorJson,
} from './json.ts';
import { method, type Methods, type Parameters } from './parameters.ts';

/** Clients choose their dialect by this. */
const COMETBFT_VERSION = '0.38.0';
const MAX_BLOCK_METAS = 20;
const GENESIS_CHUNK_BYTES = 16 * 1024 * 1024;

function syncJson(prefix: string, { header, commit }: BlockRecord): object {
  return {
    [`${prefix}_block_hash`]: upperHex(commit.blockId.hash),
    [`${prefix}_app_hash`]: upperHex(header.appHash),
    [`${prefix}_block_height`]: String(header.height),
    [`${prefix}_block_time`]: formatTime(toNanoseconds(header.time)),
  };
}

export function blockMethods(engine: Engine, home: Home): Methods {
  const { store } = engine;
  const validatorSeed = home.readSeed('validatorKey');
  const [address, publicKey] = [addressOfSeed(validatorSeed), ed25519PublicKey(validatorSeed)];
  const nodeId = nodeIdOf(home);
  const genesis = Buffer.from(formatJson(home.readGenesis()));
  const genesisChunks = Math.ceil(genesis.length / GENESIS_CHUNK_BYTES);

  function heightOf(parameters: Parameters, latest = engine.height): number {
    const height = parameters.integer('height') ?? latest;
    if (height > latest)
      fail(
        'INVALID_HEIGHT',
        `height ${height} must be less than or equal to the current blockchain height ${latest}`,
      );
    if (height < store.earliest)
      fail('INVALID_HEIGHT', `height ${height} is not available, lowest height is ${store.earliest}`);
    return height;
  }
  const recordAt = (height: number): BlockRecord => store.record(height) as BlockRecord;
  const blockAt = (height: number): ExecutedBlock => store.block(height) as ExecutedBlock;
  function heightByHash(parameters: Parameters, encoding: 'hex' | 'base64'): number {
    const height = store.find('block', parameters.bytes('hash', encoding))?.height;
    return height !== undefined && height <= engine.height
      ? height
      : fail('NOT_FOUND', 'no block has this hash');
  }

  return {
    health: method('', () => ({})),
    status: method('', () => {
      const latest = recordAt(engine.height);
      const power =
        engine.state.validators.find((validator) => equalBytes(validator.address, address))?.votingPower ??
        0n;
      return {
        node_info: {
          protocol_version: { p2p: '8', block: '11', app: String(latest.header.version.app) },
          id: nodeId,
          listen_addr: 'tcp://127.0.0.1:0',
          network: engine.state.chainId,
          version: COMETBFT_VERSION,
          channels: '',
          moniker: 'portcullis-dev',
          other: { tx_index: 'on', rpc_address: `tcp://${home.settings.host}:${home.settings.rpcPort}` },
        },
        sync_info: {
          ...syncJson('latest', latest),
          ...syncJson('earliest', recordAt(store.earliest)),
          catching_up: false,
        },
        validator_info: {
          address: upperHex(address),
          pub_key: keyJson(publicKey),
          voting_power: String(power),
        },
      };
    }),
    net_info: method('', () => ({ listening: false, listeners: [], n_peers: '0', peers: [] })),
    genesis: method('', () => {
      if (genesisChunks > 1) fail('LIMIT', 'the genesis is too large for one answer; use genesis_chunked');
      return new JsonText(`{"genesis":${genesis.toString('utf8')}}`);
    }),
    genesis_chunked: method('chunk', (parameters) => {
      const chunk = parameters.integer('chunk') ?? 0;
      if (chunk >= genesisChunks)
        fail('INVALID_REQUEST', `the chunks are 0 to ${genesisChunks - 1}, not ${chunk}`);
      const data = genesis.toString('base64', chunk * GENESIS_CHUNK_BYTES, (chunk + 1) * GENESIS_CHUNK_BYTES);
      return { chunk: String(chunk), total: String(genesisChunks), data };
    }),
    block: method('height', (parameters) => blockJson(blockAt(heightOf(parameters)))),
    block_by_hash: method('hash', (parameters) => blockJson(blockAt(heightByHash(parameters, 'base64')))),
    header: method('height', (parameters) => ({ header: headerJson(recordAt(heightOf(parameters)).header) })),
    header_by_hash: method('hash', (parameters) => ({
      header: headerJson(recordAt(heightByHash(parameters, 'hex')).header),
    })),
    blockchain: method('minHeight maxHeight', (parameters) => {
      const last = Math.min(parameters.integer('maxHeight') || engine.height, engine.height);
      const first = Math.max(
        parameters.integer('minHeight') ?? 0,
        store.earliest,
        last - MAX_BLOCK_METAS + 1,
      );
      if (first > last)
        fail('INVALID_HEIGHT', `min height ${first} can't be greater than max height ${last}`);
      const metas = Array.from({ length: last - first + 1 }, (_, back) =>
        blockMetaJson(recordAt(last - back)),
      );
      return { last_height: String(engine.height), block_metas: metas };
    }),
    commit: method('height', (parameters) => {
      const height = heightOf(parameters);
      const { header, commit } = recordAt(height);
      return {
        signed_header: { header: headerJson(header), commit: commitJson(commit) },
        canonical: height < engine.height,
      };
    }),
    block_results: method('height', (parameters) => {
      const { record, transactions } = blockAt(heightOf(parameters));
      const results = transactions.map(({ result }) => resultJson(result));
      return {
        height: String(record.header.height),
        txs_results: results,
        finalize_block_events: record.response.events,
        ...outcomeJson(record),
      };
    }),
    // These two are known one block ahead.
    validators: method('height page per_page', (parameters) => {
      const height = heightOf(parameters, engine.height + 1);
      const { validators } = height > engine.height ? engine.state : recordAt(height);
      const page = parameters.page(validators);
      return {
        block_height: String(height),
        validators: page.map(validatorJson),
        count: String(page.length),
        total: String(validators.length),
      };
    }),
    consensus_params: method('height', (parameters) => {
      const height = heightOf(parameters, engine.height + 1);
      return {
        block_height: String(height),
        consensus_params: paramsJson((height > engine.height ? engine.state : recordAt(height)).params),
      };
    }),
  };
}
