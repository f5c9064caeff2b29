// Blocks and validator sets, on top of the engine's RPC.
import { spellValidator } from '../../chain/validators/addresses.ts';
import { fail } from '../../codec/errors.ts';
import type { Infer, Input } from '../../codec/protobuf.ts';
import type { PageRequest } from '../../codec/schemas/base.ts';
import * as service from '../../codec/schemas/block-service.ts';
import { Block } from '../../codec/schemas/blocks.ts';
import { BlockID, Validator } from '../../codec/schemas/tendermint.ts';
import { paginateList } from '../../store/paging.ts';
import { callRpc, type RpcTransport } from '../rpc/client.ts';
import { fromEngineJson } from './engine-json.ts';
import { nodeQuery, type Asked } from './node-query.ts';

function heightParameter(height: bigint | undefined): { height?: string } {
  if (height === undefined) return {};
  return height > 0n
    ? { height: String(height) }
    : fail('INVALID_HEIGHT', `a height is above 0, not ${height}`);
}

/** The engine's latest if no height is given. */
export async function fetchBlock(
  transport: RpcTransport,
  height?: bigint,
): Promise<{ blockId: BlockID; block: Block }> {
  const json = await callRpc<{ block_id: unknown; block: unknown }>(
    transport,
    'block',
    heightParameter(height),
  );
  if (json.block === null) fail('NOT_FOUND', 'the node does not have this block');
  return { blockId: fromEngineJson(BlockID, json.block_id), block: fromEngineJson(Block, json.block) };
}

async function describeBlock(
  { transport, addressPrefix }: Asked,
  height?: bigint,
): Promise<Input<Infer<typeof service.GetLatestBlockResponse>>> {
  const { blockId, block } = await fetchBlock(transport, height);
  const proposerAddress = spellValidator(addressPrefix, 'valcons', block.header.proposerAddress);
  return { blockId, block, sdkBlock: { ...block, header: { ...block.header, proposerAddress } } };
}

async function describeSet(
  { transport, addressPrefix }: Asked,
  height: bigint,
  request: PageRequest | undefined,
): Promise<Input<Infer<typeof service.GetLatestValidatorSetResponse>>> {
  const all: unknown[] = [];
  for (let [page, total] = [1, 1]; all.length < total; page++) {
    const parameters = { ...heightParameter(height), page: String(page), per_page: '100' };
    const json = await callRpc<{ validators: unknown[]; total: string }>(transport, 'validators', parameters);
    all.push(...json.validators);
    total = Number(json.total);
  }
  const { items, pagination } = paginateList(all, request);
  const validators = items
    .map((json) => fromEngineJson(Validator, json))
    .map(({ address, pubKey, ...powers }) => ({
      address: spellValidator(addressPrefix, 'valcons', address),
      pubKey: service.Ed25519PubKey.pack({ key: pubKey.ed25519 as Uint8Array }),
      ...powers,
    }));
  return { blockHeight: height, validators, pagination };
}

export const blockQueries = [
  nodeQuery(service, 'GetLatestBlock', (asked) => describeBlock(asked)),
  nodeQuery(service, 'GetBlockByHeight', (asked, { height }) => describeBlock(asked, height)),
  nodeQuery(service, 'GetLatestValidatorSet', (asked, { pagination }) =>
    describeSet(asked, asked.height, pagination),
  ),
  nodeQuery(service, 'GetValidatorSetByHeight', (asked, { height, pagination }) =>
    describeSet(asked, height, pagination),
  ),
];
