import { Application } from '../../runtime/chain/application.ts';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { ChainError, errors } from '../../runtime/codec/errors.ts';
import { RequestFinalizeBlock, RequestInitChain, RequestQuery } from '../../runtime/codec/schemas/abci.ts';
import { MsgSend, QueryAllBalancesRequest } from '../../runtime/codec/schemas/bank.ts';
import { QueryPacketCommitmentRequest } from '../../runtime/codec/schemas/ibc-channel.ts';
import { MsgCreateClient } from '../../runtime/codec/schemas/ibc-client.ts';
import { MsgExecute, QueryCallRequest } from '../../runtime/codec/schemas/module.ts';
import { ClientState, ConsensusState } from '../../runtime/codec/schemas/tendermint-client.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { AuthInfo, SimulateRequest, TxBody, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { SDK_PROOF_SPECS } from '../../runtime/ibc/commitment/index.ts';

const HASH = Buffer.alloc(32, 1);
export const sender = new Addresses('cosmos').encode(HASH.subarray(0, 20));
const coin = { denom: 'stake', amount: '5' };
export const time = { seconds: 1_700_000_000n };

export const CREATE_CLIENT = MsgCreateClient.pack({
  clientState: ClientState.pack({
    chainId: 'other-1',
    trustLevel: { numerator: 1n, denominator: 3n },
    trustingPeriod: { seconds: 100n },
    unbondingPeriod: { seconds: 200n },
    maxClockDrift: { seconds: 10n },
    latestHeight: { revisionNumber: 1n, revisionHeight: 5n },
    proofSpecs: SDK_PROOF_SPECS,
    upgradePath: ['upgrade', 'upgradedIBCState'],
  }),
  consensusState: ConsensusState.pack({ timestamp: time, root: { hash: HASH }, nextValidatorsHash: HASH }),
  signer: sender,
});
const MESSAGES = [
  MsgSend.pack({ fromAddress: sender, toAddress: sender, amount: [coin] }),
  MsgTransfer.pack({
    sourcePort: 'transfer',
    sourceChannel: 'channel-0',
    token: coin,
    sender,
    receiver: 'anyone',
    timeoutTimestamp: 2n ** 62n,
  }),
  MsgExecute.pack({
    sender,
    module: 'transfer',
    method: 'transfer',
    args: encodeUserValue({ list: [1n, 'text'] }),
    funds: [coin],
  }),
  CREATE_CLIENT,
];
const BODY = TxBody.encode({ messages: MESSAGES.slice(0, 1), memo: 'memo', timeoutHeight: 100n });
const AUTH_INFO = AuthInfo.encode({
  signerInfos: [{ modeInfo: { single: { mode: 1 } } }],
  fee: { amount: [coin], gasLimit: 1_000_000n, payer: sender },
});

const envelope = (bodyBytes, authInfoBytes = AUTH_INFO) =>
  TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [HASH] });

export const TRANSACTION = envelope(BODY);

/** The shapes that most queries have: names, then a number or a page. */
export const QUERY_SEEDS = [
  QueryAllBalancesRequest.encode({ address: sender, pagination: { limit: 5n, countTotal: true } }),
  QueryPacketCommitmentRequest.encode({ portId: 'transfer', channelId: 'channel-0', sequence: 1n }),
  QueryCallRequest.encode({ module: 'transfer', method: 'denoms', args: encodeUserValue({ limit: 1 }) }),
];

/** The layer of one message, which follows others that stay as they are. */
export const withMessages = (before, { typeUrl, value: seed }) => [
  seed,
  (value) => envelope(TxBody.encode({ messages: [...before, { typeUrl, value }] })),
];

/** A seed for each layer, and how to wrap it up, since most changes to a whole transaction only break a length. */
const LAYERS = [
  [TRANSACTION, (raw) => raw],
  [BODY, (body) => envelope(body)],
  [AUTH_INFO, (authInfo) => envelope(BODY, authInfo)],
  ...MESSAGES.map((message) => withMessages([], message)),
];

export function startChain(onFault) {
  const application = Application.open({ onFault });
  const genesis = {
    accounts: [{ address: sender, balances: [{ denom: 'stake', amount: 1000 }] }],
    validators: [{ publicKey: Buffer.from('58'.padEnd(64, '66'), 'hex').toString('base64'), power: 1 }],
  };
  application.initChain(
    RequestInitChain.create({ chainId: 'fuzz-1', time, appStateBytes: Buffer.from(JSON.stringify(genesis)) }),
  );
  application.finalizeBlock(RequestFinalizeBlock.create({ height: 1n, time }));
  application.commit();
  return application;
}

/** One byte chooses the layer. A simulation checks no signature, so mutants get past the decoder to the handlers. */
export function simulation(layers) {
  const application = startChain((fault) => {
    throw fault;
  });
  return {
    seeds: layers.map(([seed], index) => [index, ...seed]),
    run(input) {
      const [, wrap] = layers[(input[0] ?? 0) % layers.length];
      const data = SimulateRequest.encode({ txBytes: wrap(input.subarray(1)) });
      const { code, log } = application.query(RequestQuery.create({ path: SIMULATE_PATH, data }));
      if (code !== 0) throw new ChainError(errors.INVALID_REQUEST, log);
    },
    close: () => application.close(),
  };
}

export const transaction = () => simulation(LAYERS);
