// One Portcullis chain and some of ibc-go v11. Messages and queries are written as JSON, which ibc-go encodes for
// both kinds of chain, and ibc-go decodes their answers.
import { SECOND } from '../../../runtime/codec/time.ts';
import { TestChain } from '../../../runtime/kits/testing/index.ts';
import { ibcGoChain, portcullisChain } from '../ibc-go/chains.js';
import { buildHarness, startHarness } from '../ibc-go/harness.js';

const PEER = 'ibc-go-v11';
const BUILD_TIMEOUT = 30 * 60_000;
const FUNDS = 10n ** 12n;

export const OURS = 'Portcullis';
export const THEIRS = 'ibc-go';
export const BOTH_WAYS = [
  [OURS, THEIRS],
  [THEIRS, OURS],
];
export const ENCODINGS = ['application/json', 'application/x-protobuf', 'application/x-solidity-abi'];
/** In nanoseconds. What the tests give a packet. */
export const LIFETIME = 600n * SECOND;

function codecOf({ call }) {
  return {
    encode: async (type, fields) => Buffer.from((await call('encode', { type, fields })) ?? '', 'base64'),
    decode: (type, bytes) => call('decode', { type, bytes }),
    methodTypes: (path) => call('methodTypes', { path }),
  };
}

function withCodec(chain, codec) {
  return {
    ...chain,
    codec,
    /** Throws the chain's log if the transaction fails. */
    async send(type, fields) {
      const result = await chain.submit({ typeUrl: `/${type}`, value: await codec.encode(type, fields) });
      if (!result.ok) throw new Error(`${type} failed: ${result.log}`);
      return result;
    },
    async ask(path, fields = {}) {
      const [request, response] = await codec.methodTypes(path);
      return codec.decode(response, await chain.query(path, await codec.encode(request, fields)));
    },
  };
}

/**
 * `applications` gives the test application of each ibc-go chain, by the name that it is to have in `chains`.
 * Each chain's account has stake, and some of each of `denoms`.
 */
export function useNetwork({ applications = { [THEIRS]: 'simapp' }, denoms = [] } = {}) {
  const harnesses = [];
  const network = {
    chains: {},
    /** The TestChain, whose clock all the others follow. */
    kit: undefined,
    async outliveEveryPacket() {
      await network.kit.advanceTime(LIFETIME + 60n * SECOND);
      await network.kit.nextBlock();
    },
  };

  before(async function () {
    this.timeout(BUILD_TIMEOUT);
    await buildHarness(PEER);
    const coins = denoms.map((denom) => ({ denom, amount: FUNDS }));
    const balances = [{ denom: 'stake', amount: FUNDS }, ...coins];
    const kit = (network.kit = await TestChain.create({ chainId: 'portcullis-1', balances }));
    const chains = { [OURS]: portcullisChain(kit) };
    for (const [name, application] of Object.entries(applications)) {
      const chainId = `go${harnesses.push(startHarness(PEER))}-1`;
      chains[name] = await ibcGoChain(harnesses.at(-1), chainId, () => kit.time, application);
      for (const coin of coins) await chains[name].call('mint', { coin });
    }
    const codec = codecOf(chains[THEIRS]);
    for (const [name, chain] of Object.entries(chains))
      network.chains[name] = { ...withCodec(chain, codec), now: () => kit.time };
  });

  after(() => Promise.all([...harnesses, network.kit].map((each) => each?.close())));
  return network;
}
