// The requests in which CometBFT passes on a stranger's bytes. Each must get an answer of its own kind.
import assert from 'node:assert/strict';
import { duplexPair } from 'node:stream';
import protobuf from 'protobufjs/minimal.js';
import { Application } from '../../runtime/chain/application.ts';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { ChainError, fail } from '../../runtime/codec/errors.ts';
import { sha256 } from '../../runtime/codec/hash.ts';
import * as abci from '../../runtime/codec/schemas/abci.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { readBatches, writeFrame } from '../../runtime/node/abci/frames.ts';
import { AbciServer } from '../../runtime/node/abci/server.ts';
import { SNAPSHOT_FORMAT } from '../../runtime/store/snapshot.ts';
import { QUERY_SEEDS, startChain, time, TRANSACTION } from './transaction.js';

const chunk = Buffer.from('a chunk');
const metadata = sha256(chunk);
const snapshot = { height: 5n, format: SNAPSHOT_FORMAT, chunks: 1, hash: sha256(metadata), metadata };
const block = { txs: [TRANSACTION, Buffer.from('junk')], height: 2n, time };
const REQUESTS = [
  ['query', { path: '/store/bank/key', data: Buffer.from('key'), height: 1n, prove: true }],
  ['query', { path: SIMULATE_PATH, data: SimulateRequest.encode({ txBytes: TRANSACTION }) }],
  ['checkTx', { tx: TRANSACTION }],
  ['prepareProposal', { ...block, maxTxBytes: 1000n }],
  ['processProposal', block],
  ['verifyVoteExtension', { height: 2n, voteExtension: chunk }],
  ['loadSnapshotChunk', { height: 1n, format: SNAPSHOT_FORMAT, chunk: 1 }],
  ['offerSnapshot', { snapshot, appHash: metadata }],
  ['applySnapshotChunk', { chunk, sender: 'peer' }],
];
const fieldOf = (method) => abci.Request.fields.find(({ name }) => name === method);

/** Gives the function that sends a method's request, however malformed, and gives the answer. */
function connect(application, onFault) {
  const [near, far] = duplexPair();
  const onRefusal = (_method, error) => error instanceof ChainError || onFault(error);
  new AbciServer(application, { onAnswer() {}, onRefusal, onFailure() {} })
    .serve(far)
    .catch(() => near.destroy());
  const answers = (async function* () {
    for await (const frames of readBatches(near)) yield* frames;
  })();
  return async (method, body) => {
    writeFrame(
      near,
      protobuf.Writer.create()
        .uint32(fieldOf(method).number * 8 + 2)
        .bytes(body)
        .finish(),
    );
    const response = abci.Response.decode((await answers.next()).value);
    return response[method] ?? assert.fail(`${method} was answered with ${response.exception?.error}`);
  };
}

/** One byte chooses the request. After the last of them come queries of a known path, which the next byte chooses. */
export function abciRequests() {
  const faults = [];
  // The engine chooses a proposal's height, so a wrong one is rightly a fault.
  const onFault = (fault) => /the next block is/.test(fault.message) || faults.push(fault);
  const applications = [startChain(onFault), Application.open({ onFault })];
  const [running, joining] = applications.map((application) => connect(application, onFault));
  const paths = applications[0].queryPaths;

  async function send(input) {
    const [method] = REQUESTS[(input[0] ?? 0) % (REQUESTS.length + 1)] ?? [];
    if (method === undefined) {
      const request = { path: paths[(input[1] ?? 0) % paths.length], data: input.subarray(2) };
      return running('query', abci.RequestQuery.encode(request));
    }
    if (method === 'applySnapshotChunk')
      await joining('offerSnapshot', abci.RequestOfferSnapshot.encode({ snapshot, appHash: metadata }));
    return (/^(offer|apply)/.test(method) ? joining : running)(method, input.subarray(1));
  }
  return {
    seeds: [
      ...REQUESTS.map(([method, request], index) => [index, ...fieldOf(method).type.encode(request)]),
      ...paths.map((_, index) => [REQUESTS.length, index, ...QUERY_SEEDS[index % QUERY_SEEDS.length]]),
    ],
    async run(input) {
      const { code = 0, log } = await send(input);
      if (faults.length > 0) throw faults[0];
      if (code !== 0) fail('INVALID_REQUEST', log);
    },
    close: () => Promise.all(applications.map((application) => application.close())),
  };
}
