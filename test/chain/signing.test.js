// Amino and multisig, with CosmJS as the wallet.
import { createRequire } from 'node:module';
import {
  createMultisigThresholdPubkey,
  encodeSecp256k1Pubkey,
  pubkeyToAddress,
  Secp256k1Wallet,
} from '@cosmjs/amino';
import { AminoTypes, makeMultisignedTxBytes, SigningStargateClient } from '@cosmjs/stargate';
import { expect } from 'chai';
import { createAminoConverters, createRegistry, encodeValue } from 'portcullis/client';
import { addressOfPublicKey, packKey } from '../../runtime/chain/auth/keys.ts';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { joinSignatures } from '../../runtime/chain/transactions/multisig.ts';
import { aminoSignText, assembleTransaction, signText } from '../../runtime/chain/transactions/sign.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { MsgExec, MsgGrant, SendAuthorization } from '../../runtime/codec/schemas/authz.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { MsgUpdateParams } from '../../runtime/codec/schemas/chain.ts';
import { BasicAllowance, MsgGrantAllowance } from '../../runtime/codec/schemas/feegrant.ts';
import { MsgDeploy, MsgExecute, MsgExecuteResponse } from '../../runtime/codec/schemas/module.ts';
import { LegacyAminoPubKey, MultiSignature } from '../../runtime/codec/schemas/multisig.ts';
import {
  AuthInfo,
  SimulateRequest,
  SimulateResponse,
  TxBody,
  TxMsgData,
  TxRaw,
} from '../../runtime/codec/schemas/tx.ts';
import { secp256k1PublicKey } from '../../runtime/codec/signatures.ts';
import { bundle } from '../../runtime/kits/modules.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { moduleSource } from '../support/modules.js';
import {
  alice,
  bob,
  carol,
  codeOf,
  defaultGenesis,
  FUNDS,
  send,
  stake,
  START,
  stranger,
  useChains,
} from './support.js';

const GAS = '2000000';
const keyOf = ({ privateKey }) => secp256k1PublicKey(privateKey);

async function signWithCosmjs(chain, by, messages, { as = by, memo = '', fee = {}, timeoutHeight } = {}) {
  const client = await SigningStargateClient.offline(
    await Secp256k1Wallet.fromKey(Uint8Array.from(by.privateKey)),
    {
      registry: createRegistry(),
      aminoTypes: new AminoTypes(createAminoConverters()),
    },
  );
  const { accountNumber, sequence } = chain.account(as);
  const signerData = { accountNumber, sequence: Number(sequence), chainId: chain.chainId };
  return client.sign(
    by.address,
    messages,
    { amount: stake(7), gas: GAS, ...fee },
    memo,
    signerData,
    timeoutHeight,
  );
}

/** CosmJS's own default is Infinity, which this version of @scure/base refuses. */
function withBech32Limit(work) {
  const require = createRequire(import.meta.url);
  const bech32 = require(require.resolve('@cosmjs/encoding').replace(/index\.js$/, 'bech32.js'));
  const { fromBech32 } = bech32;
  bech32.fromBech32 = (address) => fromBech32(address, 90);
  try {
    return work();
  } finally {
    bech32.fromBech32 = fromBech32;
  }
}

/** As a third party would, who cannot sign again. */
function tamper(bytes, change) {
  const raw = TxRaw.decode(bytes);
  const parts = { body: TxBody.decode(raw.bodyBytes), authInfo: AuthInfo.decode(raw.authInfoBytes), raw };
  const replaced = {};
  change({ ...parts, info: parts.authInfo.signerInfos[0], replaced });
  const [bodyBytes, authInfoBytes] = [TxBody.encode(parts.body), AuthInfo.encode(parts.authInfo)];
  return TxRaw.encode({ signatures: raw.signatures, bodyBytes, authInfoBytes, ...replaced });
}

function simulate(chain, messages, signerInfo, signature = new Uint8Array(64)) {
  const txBytes = TxRaw.encode({
    bodyBytes: TxBody.encode({ messages }),
    authInfoBytes: AuthInfo.encode({ signerInfos: [signerInfo], fee: {} }),
    signatures: [signature],
  });
  return chain.ask(SIMULATE_PATH, SimulateRequest, SimulateResponse, { txBytes }).gasInfo.gasUsed;
}

function expectRefused(chain, bytes, code, message) {
  const result = chain.check(bytes);
  expect(codeOf(result), result.log).to.equal(code);
  expect(result.log).to.match(message);
  expect(chain.accepts([bytes])).to.equal(false);
}

describe('signing in Amino', () => {
  const chains = useChains();
  const payment = { typeUrl: MsgSend.typeUrl, value: MsgSend.unpack(send(alice, bob, 5)) };

  it('carries a deployment, a call and grants from CosmJS', async () => {
    const chain = chains.start();
    const run = async (by, type, value, options) => {
      const raw = await signWithCosmjs(chain, by, [{ typeUrl: type.typeUrl, value }], options);
      const result = chain.deliver(TxRaw.encode(raw));
      expect(codeOf(result), result.log).to.equal('ok');
      return TxMsgData.decode(result.data).msgResponses[0];
    };
    const code = await bundle({ source: moduleSource('execute: { echo: (ctx, args) => args }') });
    const sender = alice.address;
    await run(alice, MsgDeploy, { sender, name: 'echo', code }, { memo: '<é&>', timeoutHeight: 9n });
    const args = encodeValue({ z: 1n, a: [undefined, '\u2028<', Uint8Array.of(1)] });
    const { result } = MsgExecuteResponse.unpack(
      await run(alice, MsgExecute, { sender, module: 'echo', method: 'echo', args }),
    );
    expect(Buffer.from(result)).to.deep.equal(args);

    const parties = { granter: sender, grantee: stranger.address };
    const authorization = SendAuthorization.pack({ spendLimit: stake(5) });
    // In 2099, which CosmJS's own registry corrupts.
    await run(alice, MsgGrant, {
      ...parties,
      grant: { authorization, expiration: { seconds: 4_070_908_800n } },
    });
    await run(alice, MsgGrantAllowance, { ...parties, allowance: BasicAllowance.pack({}) });
    await run(
      stranger,
      MsgExec,
      { grantee: stranger.address, msgs: [send(alice, bob, 5)] },
      { fee: { granter: sender } },
    );
    expect([chain.balance(alice), chain.balance(bob)]).to.deep.equal([FUNDS - 5n * 7n - 5n, FUNDS + 5n]);
  });

  it('is good for one transaction, down to its bytes', () => {
    const chain = chains.start();
    const tx = chain.sign(send(alice, bob, 5), {
      mode: 'amino',
      fee: stake(1),
      memo: 'memo',
      timeoutHeight: 50n,
    });
    const flipped = Array.from(tx, (byte, at) => Buffer.from(tx).fill(byte ^ (1 << (at % 8)), at, at + 1));
    expect(flipped.filter((each) => chain.check(each).code === 0)).to.deep.equal([]);
    const padded = (bytes, digits) => Buffer.concat([Buffer.from(digits, 'hex'), bytes]);
    for (const [change, code, message] of [
      [
        ({ raw, replaced }) => (replaced.bodyBytes = padded(raw.bodyBytes, '120178')),
        'INVALID_ENCODING',
        /TxBody is not/,
      ],
      [
        ({ raw, replaced }) => (replaced.authInfoBytes = padded(raw.authInfoBytes, '1200')),
        'INVALID_ENCODING',
        /AuthInfo is not/,
      ],
      [
        ({ body }) => (body.messages[0].value = padded(body.messages[0].value, '0a00')),
        'INVALID_ENCODING',
        /MsgSend is not/,
      ],
      [
        ({ info }) => (info.publicKey.value = padded(info.publicKey.value, '0a00')),
        'INVALID_PUBLIC_KEY',
        /canonically/,
      ],
      [({ info }) => (info.modeInfo.multi = {}), 'UNAUTHORIZED', /single key/],
      [({ authInfo }) => (authInfo.fee.payer = alice.address), 'UNAUTHORIZED', /verification failed/],
      [({ authInfo }) => (authInfo.fee.granter = alice.address), 'UNAUTHORIZED', /verification failed/],
      [({ body }) => (body.timeoutHeight = 0n), 'UNAUTHORIZED', /verification failed/],
    ]) {
      expectRefused(chain, tamper(tx, change), code, message);
    }
    expect(codeOf(chain.deliver(tx))).to.equal('ok');
    expectRefused(
      chain,
      tamper(tx, ({ info }) => (info.sequence = 1n)),
      'UNAUTHORIZED',
      /sequence \(1\)/,
    );
    const next = chain.sign(send(alice, bob, 5), { mode: 'amino' });
    expectRefused(
      chain,
      tamper(next, ({ info }) => (info.publicKey = undefined)),
      'INVALID_PUBLIC_KEY',
      /must give/,
    );
  });

  it('names the characters that CosmJS and the Cosmos SDK write differently', async () => {
    const chain = chains.start();
    const raw = await signWithCosmjs(chain, alice, [payment], { memo: '\u2028' });
    expectRefused(chain, TxRaw.encode(raw), 'UNAUTHORIZED', /U\+2028/);
    expect(
      codeOf(chain.deliver(chain.sign(send(alice, bob, 5), { mode: 'amino', memo: '\u2028' }))),
    ).to.equal('ok');
  });

  it('has each signer and the payer sign a doc of their own', () => {
    const chain = chains.start();
    const options = { by: [alice, bob, carol], payer: carol.address, fee: stake(3), mode: 'amino' };
    expect(codeOf(chain.deliver(chain.sign([send(alice, bob, 5), send(bob, alice, 1)], options)))).to.equal(
      'ok',
    );
    expect(chain.balance(carol)).to.equal(FUNDS - 3n);
  });

  it('costs more than direct signing, which the simulations of Keplr and CosmJS allow for', () => {
    const chain = chains.start();
    const messages = Array(40).fill(send(alice, bob, 5));
    const inMode = (mode) => simulate(chain, messages, { modeInfo: { single: { mode } } });
    const [keplr, cosmjs, direct] = [inMode(127), inMode(0), inMode(1)];
    const { gasUsed } = chain.deliver(chain.sign(messages, { mode: 'amino', fee: stake(1) }));
    expect(direct < gasUsed && gasUsed <= keplr && gasUsed <= cosmjs, `${[direct, gasUsed, keplr]}`).to.equal(
      true,
    );

    // Keplr simulates in this mode what it goes on to sign directly.
    const padded = { ...messages[0], value: Buffer.concat([Buffer.of(0x0a, 0), messages[0].value]) };
    expect(simulate(chain, [padded], { modeInfo: { single: { mode: 127 } }, sequence: 1n }) > 0n).to.equal(
      true,
    );
  });
});

describe('a multisig', () => {
  const chains = useChains();
  const people = Array.from({ length: 8 }, (_, index) => testAccount(`member ${index}`));
  const of = (threshold, ...members) => ({
    threshold,
    members: members.map((each) => (each.privateKey ? keyOf(each) : each)),
  });
  const accountOf = (key) => ({ address: new Addresses('cosmos').encode(addressOfPublicKey(key)) });
  const start = (keys, genesis) =>
    chains.start({
      genesis: {
        accounts: [
          ...defaultGenesis().accounts,
          ...keys.map((key) => ({ ...accountOf(key), balances: stake(FUNDS) })),
        ],
        ...genesis,
      },
    });
  /** Signed by every member, at any depth, who is among `signers`. */
  function signAs(chain, key, signers, messages = [send(accountOf(key), bob, 5)]) {
    const draft = { messages, gasLimit: 100_000n };
    const account = chain.account(accountOf(key));
    const text = aminoSignText(draft, { ...account, chainId: chain.chainId });
    const sign = (each) => {
      if (each.members) return joinSignatures({ ...each, threshold: 0 }, each.members.map(sign));
      const signer = signers.find((person) => Buffer.compare(keyOf(person), each) === 0);
      return signer && signText(signer.privateKey, text);
    };
    return assembleTransaction(draft, [{ ...sign(key), key, sequence: account.sequence }]);
  }
  const trio = of(2, ...people.slice(0, 3));

  it("has CosmJS's address, and takes what its helpers make, as the authority too", async () => {
    const members = people.slice(0, 7);
    const theirs = createMultisigThresholdPubkey(
      members.map((each) => encodeSecp256k1Pubkey(keyOf(each))),
      2,
      true,
    );
    const key = of(2, ...members);
    const account = { address: pubkeyToAddress(theirs, 'cosmos') };
    expect(accountOf(key)).to.deep.equal(account);

    const chain = start([key], { authority: account.address });
    const message = {
      typeUrl: MsgUpdateParams.typeUrl,
      value: { authority: account.address, feeCollector: bob.address },
    };
    const signatures = new Map();
    let raw;
    for (const member of [members[6], members[1]]) {
      raw = await signWithCosmjs(chain, member, [message], { as: account });
      signatures.set(member.address, raw.signatures[0]);
    }
    const combine = () =>
      makeMultisignedTxBytes(theirs, 0, { amount: stake(7), gas: GAS }, raw.bodyBytes, signatures);
    expect(codeOf(chain.deliver(withBech32Limit(combine)))).to.equal('ok');
    expect(chain.params().feeCollector).to.equal(bob.address);
    expect(LegacyAminoPubKey.unpack(chain.account(account).pubKey).publicKeys).to.have.length(7);
  });

  it('needs its threshold of good signatures, in the places that it names', () => {
    const chain = start([trio]);
    expectRefused(chain, signAs(chain, trio, [people[0]]), 'UNAUTHORIZED', /needs 2 signatures, and has 1/);
    const [two, three] = [signAs(chain, trio, [people[0], people[2]]), signAs(chain, trio, people)];
    const resigned =
      (change) =>
      ({ raw }) => {
        raw.signatures = [
          MultiSignature.encode({ signatures: change(MultiSignature.decode(raw.signatures[0]).signatures) }),
        ];
      };
    const bits =
      (elems, extraBitsStored = 3) =>
      ({ info }) => {
        info.modeInfo.multi.bitarray = { elems: Uint8Array.from(elems), extraBitsStored };
      };
    for (const [tx, change, code, message] of [
      [two, resigned(([first]) => [first, first]), 'UNAUTHORIZED', /verification failed/],
      [two, resigned((all) => all.toReversed()), 'UNAUTHORIZED', /verification failed/],
      [three, resigned((all) => all.with(2, all[0])), 'UNAUTHORIZED', /verification failed/],
      [two, resigned(([first]) => [first]), 'UNAUTHORIZED', /there are 1 signatures/],
      [two, resigned((all) => [...all, all[0]]), 'UNAUTHORIZED', /there are 3 signatures/],
      [two, ({ info }) => info.modeInfo.multi.modeInfos.push({}), 'UNAUTHORIZED', /3 modes/],
      [two, bits([0b11000000]), 'UNAUTHORIZED', /verification failed/],
      [two, bits([0b10100001]), 'UNAUTHORIZED', /exactly 3 bits/],
      [two, bits([0b10100000, 0]), 'UNAUTHORIZED', /exactly 3 bits/],
      [two, bits([0b10100000], 4), 'UNAUTHORIZED', /exactly 3 bits/],
      [two, ({ info }) => (info.modeInfo.single = { mode: 127 }), 'UNAUTHORIZED', /mode `multi`/],
      [
        two,
        ({ info }) => (info.publicKey = packKey({ ...trio, threshold: 1 })),
        'INVALID_PUBLIC_KEY',
        /not that of/,
      ],
      [
        two,
        ({ raw }) =>
          (raw.signatures = [Buffer.concat([Buffer.of(0x0a, 0xc0, 0), raw.signatures[0].subarray(2)])]),
        'INVALID_ENCODING',
        /canonically/,
      ],
    ]) {
      expectRefused(chain, tamper(tx, change), code, message);
    }
    expect(codeOf(chain.deliver(two))).to.equal('ok');
  });

  it("counts no member's signature for another, or in another mode, once the mempool has found it good", () => {
    const chain = start([trio]);
    const tx = signAs(chain, trio, [people[0], people[2]]);
    expect(codeOf(chain.check(tx))).to.equal('ok');
    const doubled = ({ raw }) => {
      const [first] = MultiSignature.decode(raw.signatures[0]).signatures;
      raw.signatures = [MultiSignature.encode({ signatures: [first, first] })];
    };
    const relabelled = ({ info }) => (info.modeInfo.multi.modeInfos[1].single.mode = 1);
    expect([doubled, relabelled].map((change) => chain.accepts([tamper(tx, change)]))).to.eql([false, false]);
    expect(chain.accepts([tx])).to.equal(true);
  });

  it('shares the limit on keys with the other signers', () => {
    const key = of(1, ...people.slice(0, 7));
    const chain = start([key]);
    const draft = { messages: [send(alice, bob, 1), send(accountOf(key), bob, 1)], gasLimit: 100_000n };
    const sign = (by, account) =>
      signText(by.privateKey, aminoSignText(draft, { ...chain.account(account), chainId: chain.chainId }));
    const signers = [sign(alice, alice), joinSignatures(key, [sign(people[0], accountOf(key))])];
    const tx = assembleTransaction(
      draft,
      signers.map((each) => ({ ...each, sequence: 0n })),
    );
    expectRefused(chain, tx, 'TOO_MANY_SIGNATURES', /8 keys/);
  });

  it('may hold others, within its limits', () => {
    const deep = (depth) => (depth === 0 ? people[0] : of(1, deep(depth - 1)));
    const nested = of(2, trio, people[3]);
    const refused = [
      [of(0, people[0]), 'INVALID_PUBLIC_KEY', /threshold 0/],
      [of(2, people[0]), 'INVALID_PUBLIC_KEY', /threshold 2/],
      [of(1, ...people), 'TOO_MANY_SIGNATURES', /8 keys/],
      [of(1, trio, of(1, ...people.slice(3))), 'TOO_MANY_SIGNATURES', /8 keys/],
      [deep(5), 'INVALID_PUBLIC_KEY', /at most 4 deep/],
    ];
    const chain = start([nested, deep(4), ...refused.map(([key]) => key)]);
    expectRefused(chain, signAs(chain, nested, [people[0], people[3]]), 'UNAUTHORIZED', /needs 2/);
    for (const key of [nested, deep(4)])
      expect(codeOf(chain.deliver(signAs(chain, key, people)))).to.equal('ok');
    for (const [key, code, message] of refused)
      expectRefused(chain, signAs(chain, key, people), code, message);
  });

  it('pays for each member, as a simulation foresees, and keeps its key through an export', () => {
    const key = of(7, ...people.slice(0, 7));
    const chain = start([key]);
    const messages = [send(accountOf(key), bob, 5)];
    const estimate = simulate(chain, messages, { publicKey: packKey(key) }, new Uint8Array(0));
    const { gasUsed } = chain.deliver(signAs(chain, key, people));
    const single = chain.deliver(chain.sign(send(alice, bob, 5), { mode: 'amino' })).gasUsed;
    expect(gasUsed > single + 7n * 1600n && gasUsed <= estimate, `${[single, gasUsed, estimate]}`).to.equal(
      true,
    );
    expect(
      simulate(chain, messages, { publicKey: LegacyAminoPubKey.pack({}), sequence: 1n }) >= gasUsed,
    ).to.equal(true);

    const next = chains.open({}, 'test-2');
    next.init(chain.application.exportGenesis().genesis, { time: { seconds: START + 9n } });
    next.block([], { time: { seconds: START + 10n } });
    expect(next.account(accountOf(key))).to.deep.equal(chain.account(accountOf(key)));
  });
});
