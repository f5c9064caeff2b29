// Learns from a node what its chain is like, so that an operator need not say.
import { ChainError, fail, quote } from '../../codec/errors.ts';
import { queries, queryOf } from '../../codec/queries.ts';
import type { ProofSpec } from '../../codec/schemas/ics23.ts';
import { QueryParamsRequest, QueryParamsResponse } from '../../codec/schemas/staking.ts';
import { SECOND, toNanoseconds } from '../../codec/time.ts';
import { IBC_STORE } from '../../ibc/client/client-store.ts';
import { SDK_PROOF_SPECS } from '../../ibc/commitment/index.ts';
import { NEXT_CONNECTION } from '../../ibc/keys.ts';
import type { RemoteNode } from '../../node/remote/remote-node.ts';
import { fromKey } from '../../store/types.ts';
import type { Dialect } from './chain.ts';

/** Unless the operator gives another. A node may lower it, and could empty the account if it might raise it. */
const USUAL_MAX_GAS = 100_000_000n;
const [IAVL_SPEC, TENDERMINT_SPEC] = SDK_PROOF_SPECS as [ProofSpec, ProofSpec];
const SPECS = new Map([
  ['ics23:iavl', IAVL_SPEC],
  ['ics23:simple', TENDERMINT_SPEC],
]);

export interface Facts {
  readonly addressPrefix: string;
  readonly unbondingPeriod: bigint;
  readonly maxGas: bigint;
  readonly dialect: Dialect;
}

interface Given {
  readonly store?: string | undefined;
  readonly unbondingSeconds?: bigint | undefined;
  readonly maxGas?: bigint | undefined;
}

async function ask<Answer>({ chainId }: RemoteNode, what: string, answer: Promise<Answer>): Promise<Answer> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof ChainError) error.message = `${chainId} does not give ${what}: ${error.message}`;
    throw error;
  }
}

async function askUnbonding(node: RemoteNode): Promise<bigint> {
  const answer = node.queryService(queryOf(QueryParamsRequest, QueryParamsResponse), {});
  return toNanoseconds((await ask(node, 'its unbonding period, so state that', answer)).params.unbondingTime);
}

/** A proof names the kind of each tree that it goes through. */
async function askProofSpecs(node: RemoteNode, store: string): Promise<readonly ProofSpec[]> {
  // The Cosmos SDK proves nothing at its first height.
  const isNew = (await node.committedHeight()) <= 1n;
  const answer = node.query(`/store/${store}/key`, fromKey(NEXT_CONNECTION), 0n, !isNew);
  const { proofOps } = await ask(node, `proofs from a store ${quote(store)}`, answer);
  if (isNew) return SDK_PROOF_SPECS;
  if (!proofOps?.ops.length) fail('NOT_SUPPORTED', `the node of ${node.chainId} gives no proofs`);
  return proofOps.ops.map(
    ({ type }) =>
      SPECS.get(type) ??
      fail('NOT_SUPPORTED', `${node.chainId} has proofs of the unknown kind ${quote(type)}`),
  );
}

export async function probe(node: RemoteNode, given: Given): Promise<Facts> {
  const { store = IBC_STORE, unbondingSeconds, maxGas = USUAL_MAX_GAS } = given;
  const prefix = node.queryService(queries.auth.Bech32Prefix, {});
  const { bech32Prefix } = await ask(node, 'its address prefix', prefix);
  const ofBlock = await node.maxBlockGas();
  return {
    addressPrefix: bech32Prefix,
    unbondingPeriod: unbondingSeconds === undefined ? await askUnbonding(node) : unbondingSeconds * SECOND,
    maxGas: ofBlock > 0n && ofBlock < maxGas ? ofBlock : maxGas,
    // Those that do not check clients ignore the proofs.
    dialect: { store, proofSpecs: await askProofSpecs(node, store), checksClients: true },
  };
}
