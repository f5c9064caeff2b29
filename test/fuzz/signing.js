// Amino sign docs, multisig keys and grants.
import assert from 'node:assert/strict';
import { addressOfPublicKey, packKey, unpackKey } from '../../runtime/chain/auth/keys.ts';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { joinSignatures, splitSignatures } from '../../runtime/chain/transactions/multisig.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { argumentFromText } from '../../runtime/codec/amino/argument-parser.ts';
import { argumentToText } from '../../runtime/codec/amino/argument-text.ts';
import { AminoWriter, fromAmino } from '../../runtime/codec/amino/json.ts';
import { toHex } from '../../runtime/codec/bytes.ts';
import { ChainError, errors } from '../../runtime/codec/errors.ts';
import { RequestQuery } from '../../runtime/codec/schemas/abci.ts';
import * as authz from '../../runtime/codec/schemas/authz.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { Any } from '../../runtime/codec/schemas/base.ts';
import * as feegrant from '../../runtime/codec/schemas/feegrant.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { AuthInfo, SignerInfo, SimulateRequest, TxBody, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { exec, generic, grant } from '../support/grants.js';
import { startChain, time } from './transaction.js';

/** The first has an account on the chain that `startChain` gives. */
const [sender, other] = [1, 2].map((byte) => ({
  address: new Addresses('cosmos').encode(Buffer.alloc(20, byte)),
}));
const coins = [{ denom: 'stake', amount: '5' }];
const expiration = { seconds: time.seconds + 100n, nanos: 5 };
const args = encodeUserValue({
  "é'": [1, -200, 0.5, null, undefined, 5n, -(2n ** 70n), Uint8Array.of(1)],
  b: 'text',
});
const periodic = feegrant.PeriodicAllowance.pack({
  basic: { spendLimit: coins, expiration },
  period: { seconds: 5n },
  periodSpendLimit: coins,
});
const allocations = [
  { sourcePort: 'transfer', sourceChannel: 'channel-0', spendLimit: coins, allowList: ['a'] },
];

const asItIs = (message) => message;
const granting = (authorization) => grant(sender, other, authorization, expiration);
const allowing = (allowance) =>
  feegrant.MsgGrantAllowance.pack({ granter: sender.address, grantee: other.address, allowance });

/** A seed and how to wrap it up, since most changes to a whole message only break an address or a length. */
const LAYERS = [
  [
    exec(
      sender,
      exec(sender, MsgSend.pack({ fromAddress: sender.address, toAddress: other.address, amount: coins })),
    ),
    asItIs,
  ],
  [
    MsgExecute.pack({ sender: other.address, module: 'transfer', method: 'send', args }),
    (call) => exec(sender, call),
  ],
  [granting(generic(MsgSend)), asItIs],
  [authz.SendAuthorization.pack({ spendLimit: coins }), granting],
  [authz.TransferAuthorization.pack({ allocations }), granting],
  [
    authz.ExecuteAuthorization.pack({ calls: [{ module: 'transfer', method: 'send', spendLimit: coins }] }),
    granting,
  ],
  [periodic, allowing],
  [feegrant.AllowedMsgAllowance.pack({ allowance: periodic, allowedMessages: [MsgSend.typeUrl] }), allowing],
];
const SEEDS = LAYERS.map(([{ value }], index) => [index, ...value]);

function toMessage(input) {
  const [{ typeUrl }, wrap] = LAYERS[(input[0] ?? 0) % LAYERS.length];
  return wrap({ typeUrl, value: input.subarray(1) });
}

/** Whatever has a sign doc must come back from it as the same bytes, so that no two messages share one. */
function amino() {
  return {
    seeds: SEEDS,
    run(input) {
      const message = toMessage(input);
      const text = JSON.stringify(new AminoWriter().any(message));
      assert.doesNotThrow(() =>
        assert.equal(toHex(fromAmino(Any, JSON.parse(text)).value), toHex(message.value)),
      );
    },
  };
}

/** Each input is tried as the text that a wallet hands back, or after a zero byte as MessagePack. */
function aminoArgument() {
  return {
    seeds: [Buffer.from(argumentToText(args)), [0, ...args]],
    run(input) {
      const bytes = input[0] === 0 ? input.subarray(1) : argumentFromText(input.toString());
      assert.match(argumentToText(bytes), /^[ -~]+$/);
    },
  };
}

/** A signer's key and modes. Whatever is taken apart must reach its threshold. */
function multisig() {
  const single = {
    key: Buffer.alloc(33, 2),
    modeInfo: { single: { mode: 127 } },
    signature: Buffer.alloc(64),
  };
  const inner = joinSignatures({ threshold: 1, members: [single.key, single.key] }, [undefined, single]);
  const { key, modeInfo, signature } = joinSignatures({ threshold: 2, members: [single.key, inner.key] }, [
    single,
    inner,
  ]);
  const split = (signed) => {
    if (signed.key instanceof Uint8Array) return;
    const members = splitSignatures(signed.key, signed);
    assert.ok(members.length >= Math.max(1, signed.key.threshold));
    members.forEach(split);
  };
  return {
    seeds: [SignerInfo.encode({ publicKey: packKey(key), modeInfo })],
    run(input) {
      const info = SignerInfo.decode(input, { strict: true });
      const given = unpackKey(info.publicKey ?? Any.create());
      assert.equal(addressOfPublicKey(given).length, 20);
      split({ key: given, modeInfo: info.modeInfo, signature });
    },
  };
}

/** Through a simulation, as Keplr sends one. */
function grants() {
  const application = startChain((fault) => {
    throw fault;
  });
  const authInfoBytes = AuthInfo.encode({ signerInfos: [{ modeInfo: { single: { mode: 127 } } }], fee: {} });
  return {
    seeds: SEEDS,
    run(input) {
      const bodyBytes = TxBody.encode({ messages: [toMessage(input)] });
      const txBytes = TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [Buffer.alloc(64)] });
      const data = SimulateRequest.encode({ txBytes });
      const { code, log } = application.query(RequestQuery.create({ path: SIMULATE_PATH, data }));
      if (code !== 0) throw new ChainError(errors.INVALID_REQUEST, log);
    },
    close: () => application.close(),
  };
}

export const signingTargets = { amino, 'amino-argument': aminoArgument, multisig, grants };
