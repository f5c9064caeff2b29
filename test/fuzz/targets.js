// A target has `seeds`, perhaps `close`, and a `run` that throws a plain error if it catches the code in a lie.
import assert from 'node:assert/strict';
import { MerkleProof, ProofSpec } from '../../runtime/codec/schemas/ics23.ts';
import { ClientState } from '../../runtime/codec/schemas/tendermint-client.ts';
import { decodeValue, encodeValue, HandleReference } from '../../runtime/codec/values.ts';
import { SDK_PROOF_SPECS, verifyNonMembership } from '../../runtime/ibc/commitment/index.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';
import { bytes, commitWrites, entries, merkleProof, verifyProof } from '../store/support.js';
import { abciRequests } from './abci.js';
import { packets, routes } from './packets.js';
import { methods, reflection, rest } from './interfaces.js';
import { grpc, rpc, sockets } from './served.js';
import { signingTargets } from './signing.js';
import { transaction } from './transaction.js';

const openStore = () => MultiStore.open({ stores: ['a', 'b', 'c'], cacheBytes: 100_000 });

function smallStore() {
  const multistore = openStore();
  commitWrites(
    multistore,
    [...'bdfhjlnp'].map((key) => [key, 'value']),
  );
  return multistore;
}

/** A proof, after one byte that chooses the claim. Nothing false may be accepted. */
function proof() {
  const multistore = smallStore();
  const root = multistore.rootHash;
  const truths = [['a'], ['b', 'value'], ['h', 'value'], ['i'], ['z']];
  const claims = [...truths, ['b'], ['h'], ['j'], ['p'], ['h', 'other'], ['i', 'value']];
  return {
    seeds: truths.map(([key], index) => Buffer.from([index, ...merkleProof(multistore, 'a', key).proof])),
    run(input) {
      const claim = claims[(input[0] ?? 0) % claims.length];
      verifyProof(root, input.subarray(1), 'a', claim[0], claim[1]);
      assert.ok(truths.includes(claim), `a false claim was proved: ${claim}`);
    },
  };
}

function proofSpec() {
  const multistore = smallStore();
  const root = multistore.rootHash;
  const absence = merkleProof(multistore, 'a', 'i').proof;
  return {
    seeds: [ProofSpec.encode(SDK_PROOF_SPECS[0])],
    run(input) {
      const specs = SDK_PROOF_SPECS.with(0, ProofSpec.decode(input));
      verifyNonMembership(new GasMeter(1e6), specs, root, absence, [bytes('a'), bytes('i')]);
    },
  };
}

/** Whatever decodes must encode, and come back the same. */
function protobuf() {
  const clientState = ClientState.encode({
    chainId: 'chaîne-1',
    trustLevel: { numerator: 1n, denominator: 2n ** 64n - 1n },
    trustingPeriod: { seconds: -5n, nanos: -1 },
    proofSpecs: SDK_PROOF_SPECS,
    upgradePath: ['upgrade', ''],
  });
  const types = [ClientState, MerkleProof];
  return {
    seeds: [clientState, merkleProof(smallStore(), 'a', 'i').proof].map((seed, index) => [index, ...seed]),
    run(input) {
      const type = types[(input[0] ?? 0) % types.length];
      const decoded = type.decode(input.subarray(1));
      assert.doesNotThrow(() => {
        const encoded = type.encode(decoded);
        assert.equal(Buffer.compare(type.encode(type.decode(encoded, { strict: true })), encoded), 0);
      });
    },
  };
}

function value() {
  const samples = [
    { text: 'héllo', list: [1, -200, 2 ** 40, 0.5, NaN, null, undefined, true], nested: { a: [[{}]] } },
    [
      1n,
      -(2n ** 63n),
      2n ** 64n - 1n,
      -(2n ** 200n),
      bytes('bytes'),
      new HandleReference(1, 2),
      'x'.repeat(40),
    ],
  ];
  return {
    seeds: samples.map((sample) => Buffer.from(encodeValue(sample))),
    run(input) {
      const encoded = Buffer.from(encodeValue(decodeValue(input)));
      assert.doesNotThrow(() => assert.deepEqual(Buffer.from(encodeValue(decodeValue(encoded))), encoded));
    },
  };
}

/** An import that succeeds must give the very state that was exported. */
function snapshot() {
  const [source, copy] = [smallStore(), openStore()];
  return {
    seeds: [...source.exportSnapshot(1)],
    run(input) {
      copy.rollback(0);
      const restore = copy.importSnapshot(1, source.rootHash);
      restore.add(input);
      restore.finish();
      assert.deepEqual(entries(copy.at(1).store('a')), entries(source.at(1).store('a')));
    },
  };
}

export const targets = {
  proof,
  'proof-spec': proofSpec,
  protobuf,
  value,
  snapshot,
  transaction,
  routes,
  packets,
  ...signingTargets,
  abci: abciRequests,
  rpc,
  grpc,
  methods,
  rest,
  reflection,
  sockets,
};
