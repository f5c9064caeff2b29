import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { SigningStargateClient } from '@cosmjs/stargate';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { expect } from 'chai';
import { TxMsgData } from 'cosmjs-types/cosmos/base/abci/v1beta1/abci';
import { TxRaw as CosmjsTxRaw } from 'cosmjs-types/cosmos/tx/v1beta1/tx';
import fc from 'fast-check';
import { sha256 } from '../../runtime/codec/hash.ts';
import { fromJson } from '../../runtime/codec/protobuf-json.ts';
import { CheckTxType } from '../../runtime/codec/schemas/abci.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { MsgTransfer } from '../../runtime/codec/schemas/transfer.ts';
import { AuthInfo, SignDoc, Tx, TxBody, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { signSecp256k1 } from '../../runtime/codec/signatures.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { describeWithVectors, readJsonVector } from '../support/vectors.js';
import { alice, bob, carol, codeOf, FUNDS, send, stake, stranger, useChains } from './support.js';

const FEE_COLLECTOR = { address: 'cosmos17xpfvakm2amg962yls6f84z3kell8c5lserqta' };
const UNKNOWN_FIELD = Buffer.from([0xf8, 0x01, 0x01]);

describe('a transaction', () => {
  const chains = useChains();
  let chain;
  beforeEach(() => void (chain = chains.start()));

  /** A transfer from Alice, changed by `edit` and then properly signed. */
  function edited(edit) {
    const raw = TxRaw.decode(chain.sign(send(alice, bob, 1)));
    const parts = { body: TxBody.decode(raw.bodyBytes), authInfo: AuthInfo.decode(raw.authInfoBytes) };
    edit(parts);
    const bodyBytes = parts.bodyBytes ?? TxBody.encode(parts.body);
    const authInfoBytes = parts.authInfoBytes ?? AuthInfo.encode(parts.authInfo);
    const digest = sha256(
      SignDoc.encode({ bodyBytes, authInfoBytes, chainId: chain.chainId, accountNumber: 0n }),
    );
    return TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [signSecp256k1(alice.privateKey, digest)] });
  }

  it('gets the same result whether or not the mempool has seen it, and lends its signature to no other', () => {
    const tx = chain.sign(send(alice, bob, 1));
    const raw = TxRaw.decode(tx);
    expect(codeOf(chain.check(tx))).to.equal('ok');
    const forgeries = [
      { ...raw, bodyBytes: TxBody.encode({ ...TxBody.decode(raw.bodyBytes), memo: 'another' }) },
      { ...raw, signatures: [Buffer.alloc(64, 1)] },
    ].map((forgery) => TxRaw.encode(forgery));
    const block = [...forgeries, forgeries[1], tx];
    const outcome = chain.block(block);
    expect(outcome.txResults.map(codeOf)).to.eql(['UNAUTHORIZED', 'UNAUTHORIZED', 'UNAUTHORIZED', 'ok']);
    expect(chains.start().block(block)).to.eql(outcome);
  });

  function expectRefusal(tx, code, log = /./) {
    expect(codeOf(chain.check(tx))).to.equal(code);
    const result = chain.deliver(tx);
    expect(codeOf(result)).to.equal(code);
    expect(result.log).to.match(log);
    expect(result.events).to.be.empty;
    expect([chain.account(alice).sequence, chain.balance(alice), chain.balance(bob)]).to.eql([
      0n,
      FUNDS,
      FUNDS,
    ]);
  }

  it('signed by CosmJS moves tokens, pays its fee, and reports as the Cosmos SDK does', async () => {
    const client = await SigningStargateClient.offline(await DirectSecp256k1Wallet.fromKey(alice.privateKey));
    const value = { fromAddress: alice.address, toAddress: stranger.address, amount: stake(70) };
    const signerData = { accountNumber: 0n, sequence: 0, chainId: 'test-1' };
    const raw = await client.sign(
      alice.address,
      [{ typeUrl: MsgSend.typeUrl, value }],
      { amount: stake(5), gas: '80000' },
      'hello',
      signerData,
    );
    const result = chain.deliver(CosmjsTxRaw.encode(raw).finish());

    expect(result).to.include({ code: 0, gasWanted: 80_000n });
    expect(TxMsgData.decode(result.data).msgResponses.map(({ typeUrl }) => typeUrl)).to.eql([
      '/cosmos.bank.v1beta1.MsgSendResponse',
    ]);
    expect([alice, stranger, FEE_COLLECTOR].map((account) => chain.balance(account))).to.eql([
      FUNDS - 75n,
      70n,
      5n,
    ]);
    expect(chain.account(stranger)).to.include({ accountNumber: 5n, sequence: 0n, pubKey: undefined });
    const events = result.events.map(({ type, attributes }) => [
      type,
      Object.fromEntries(attributes.map(({ key, value }) => [key, value])),
    ]);
    expect(events).to.deep.include.members([
      ['tx', { fee: '5stake', fee_payer: alice.address }],
      ['tx', { acc_seq: `${alice.address}/0` }],
      ['message', { action: MsgSend.typeUrl, sender: alice.address, module: 'bank', msg_index: '0' }],
      ['coin_spent', { spender: alice.address, amount: '70stake', msg_index: '0' }],
      ['coin_received', { receiver: stranger.address, amount: '70stake', msg_index: '0' }],
      ['transfer', { recipient: stranger.address, sender: alice.address, amount: '70stake', msg_index: '0' }],
    ]);
    expect(result.events.flatMap(({ attributes }) => attributes).every(({ index }) => index)).to.equal(true);
  });

  it('whose second message fails leaves only its fee and sequence', () => {
    const result = chain.deliver(
      chain.sign([send(alice, bob, 10), send(alice, bob, FUNDS)], { fee: stake(3) }),
    );
    expect(codeOf(result)).to.equal('INSUFFICIENT_FUNDS');
    expect(result.log).to.match(/^message 1: insufficient funds/);
    expect(JSON.stringify(result.events)).to.not.include(bob.address);
    expect([chain.account(alice).sequence, chain.balance(alice), chain.balance(bob)]).to.eql([
      1n,
      FUNDS - 3n,
      FUNDS,
    ]);
  });

  it('needs exactly the gas that it reports', () => {
    chain.deliver(chain.sign(send(alice, bob, 1)));
    const { gasUsed } = chain.deliver(chain.sign(send(alice, bob, 1), { gasLimit: 16_000n }));
    const short = chain.deliver(chain.sign(send(alice, bob, 1), { gasLimit: gasUsed - 1n }));
    expect([codeOf(short), short.gasUsed, chain.balance(bob)]).to.eql([
      'OUT_OF_GAS',
      gasUsed - 1n,
      FUNDS + 2n,
    ]);
    expect(codeOf(chain.deliver(chain.sign(send(alice, bob, 1), { gasLimit: gasUsed })))).to.equal('ok');
  });

  it('cannot be replayed, and says so in the words that relayers match', () => {
    const tx = chain.sign(send(alice, bob, 1));
    const [first, second] = chain.block([tx, tx]).txResults;
    expect([first.code, second.code]).to.eql([0, 32]);
    expect(second.log).to.include('account sequence mismatch, expected 1, got 0');
  });

  it('may have several signers, and another payer', () => {
    const messages = [send(bob, stranger, 1), send(alice, stranger, 2), send(bob, stranger, 4)];
    const result = chain.deliver(
      chain.sign(messages, { by: [bob, alice, carol], payer: carol.address, fee: stake(9) }),
    );
    expect(codeOf(result)).to.equal('ok');
    expect(
      [alice, bob, carol].map((each) => [FUNDS - chain.balance(each), chain.account(each).sequence]),
    ).to.eql([
      [2n, 1n],
      [5n, 1n],
      [9n, 1n],
    ]);
  });

  it('may leave out a public key that the chain already has', () => {
    const withoutKey = () => edited(({ authInfo }) => (authInfo.signerInfos[0].publicKey = undefined));
    expectRefusal(withoutKey(), 'INVALID_PUBLIC_KEY');
    chain.deliver(chain.sign(send(alice, bob, 1)));
    expect(codeOf(chain.deliver(withoutKey()))).to.equal('ok');
  });

  it('may leave out a public key that one in the mempool gives, also after a recheck', () => {
    const first = chain.sign(send(alice, bob, 1));
    const second = edited(({ authInfo }) =>
      Object.assign(authInfo.signerInfos[0], { publicKey: undefined, sequence: 1n }),
    );
    expect(codeOf(chain.check(first))).to.equal('ok');
    chain.block();
    expect([chain.check(first, CheckTxType.values.RECHECK), chain.check(second)].map(codeOf)).to.eql([
      'ok',
      'ok',
    ]);
  });

  it('is verified over the bytes that were signed, not over a re-encoding', () => {
    const memoFirst = edited(
      (parts) =>
        (parts.bodyBytes = Buffer.concat([TxBody.encode({ memo: 'first' }), TxBody.encode(parts.body)])),
    );
    expect(codeOf(chain.deliver(memoFirst))).to.equal('ok');
  });

  it('is good at its timeout height, with a fee of zero, and with the longest memo', () => {
    const tx = chain.sign(send(alice, bob, 1), {
      timeoutHeight: chain.height + 1n,
      fee: stake(0),
      memo: 'é'.repeat(256),
    });
    expect(codeOf(chain.deliver(tx))).to.equal('ok');
  });

  describe('changes nothing if it', () => {
    const transfer = (options) => chain.sign(send(alice, bob, 1), options);
    const withSignatures = (tx, change) =>
      TxRaw.encode({ ...TxRaw.decode(tx), signatures: change(TxRaw.decode(tx).signatures) });
    function highS(signature) {
      const { r, s } = secp256k1.Signature.fromBytes(signature);
      return new secp256k1.Signature(r, secp256k1.Point.Fn.ORDER - s).toBytes();
    }
    const many = Array.from({ length: 8 }, (_, label) => send(testAccount(label), bob, 1));
    const cases = {
      'is signed for another chain': ['UNAUTHORIZED', () => transfer({ chainId: 'test-2' })],
      'is signed for another account number': [
        'UNAUTHORIZED',
        () => transfer({ by: [{ ...alice, accountNumber: 1n }] }),
      ],
      "is signed with someone else's key": [
        'INVALID_PUBLIC_KEY',
        () => transfer({ by: [{ ...alice, privateKey: bob.privateKey }] }),
      ],
      'has the other form of its signature': [
        'UNAUTHORIZED',
        () => withSignatures(transfer(), ([one]) => [highS(one)]),
      ],
      'has an empty signature': ['UNAUTHORIZED', () => withSignatures(transfer(), () => [new Uint8Array()])],
      'has no signature': ['NO_SIGNATURES', () => withSignatures(transfer(), () => [])],
      'has a signature too many': ['UNAUTHORIZED', () => withSignatures(transfer(), ([one]) => [one, one])],
      'lacks the signer of its second message': [
        'UNAUTHORIZED',
        () => chain.sign([send(alice, bob, 1), send(bob, alice, 5)]),
      ],
      'has a bad second signature': [
        'UNAUTHORIZED',
        () =>
          withSignatures(
            chain.sign([send(alice, bob, 1), send(bob, alice, 5)], { by: [alice, bob] }),
            ([one]) => [one, one],
          ),
      ],
      'names a payer who did not sign': [
        'UNAUTHORIZED',
        () => transfer({ payer: bob.address, fee: stake(1) }),
      ],
      'needs more than seven signers': ['TOO_MANY_SIGNATURES', () => chain.sign(many)],
      'skips a sequence': ['WRONG_SEQUENCE', () => transfer({ ahead: 1n })],
      'comes from an account that does not exist': [
        'UNKNOWN_ADDRESS',
        () => chain.sign(send(stranger, bob, 1)),
      ],
      'comes from a malformed address': [
        'INVALID_ADDRESS',
        () => chain.sign(send({ address: 'alice' }, bob, 1)),
      ],
      'cannot pay its fee': ['INSUFFICIENT_FUNDS', () => transfer({ fee: stake(FUNDS + 1n) })],
      'has a negative fee': ['INVALID_COINS', () => transfer({ fee: stake(-1) })],
      'has no gas for its admission': ['OUT_OF_GAS', () => transfer({ gasLimit: 0n })],
      'wants more gas than a block has': ['INVALID_GAS_LIMIT', () => transfer({ gasLimit: 2n ** 64n - 1n })],
      'has timed out': ['TX_TIMEOUT_HEIGHT', () => transfer({ timeoutHeight: chain.height })],
      'has too long a memo': ['MEMO_TOO_LARGE', () => transfer({ memo: 'é'.repeat(257) })],
      'is too large': ['TX_TOO_LARGE', () => Buffer.alloc(4 * 1024 * 1024 + 1)],
      'has too many messages': ['TX_TOO_LARGE', () => chain.sign(Array(1001).fill(send(alice, bob, 1)))],
      'has no message': ['INVALID_REQUEST', () => chain.sign([])],
      'has a message of an unknown type': [
        'UNKNOWN_REQUEST',
        () => chain.sign({ typeUrl: '/cosmos.gov.v1.MsgVote', value: new Uint8Array() }),
      ],
      'has an unknown field in a message': [
        'INVALID_ENCODING',
        () =>
          edited(
            ({
              body: {
                messages: [one],
              },
            }) => (one.value = Buffer.concat([one.value, UNKNOWN_FIELD])),
          ),
      ],
      'has an unknown field in its body': [
        'INVALID_ENCODING',
        () =>
          edited((parts) => (parts.bodyBytes = Buffer.concat([TxBody.encode(parts.body), UNKNOWN_FIELD]))),
      ],
      'has an unknown field beside its fee': [
        'INVALID_ENCODING',
        () =>
          edited(
            (parts) =>
              (parts.authInfoBytes = Buffer.concat([AuthInfo.encode(parts.authInfo), UNKNOWN_FIELD])),
          ),
      ],
      'has been padded by a third party': [
        'INVALID_ENCODING',
        () => Buffer.concat([TxRaw.encode({ bodyBytes: Buffer.from('pad') }), transfer()]),
      ],
      'has an extension option': [
        'NOT_SUPPORTED',
        () => edited(({ body }) => body.extensionOptions.push(body.messages[0])),
      ],
      'names a fee granter who has granted nothing': [
        'NOT_FOUND',
        () => edited(({ authInfo }) => (authInfo.fee.granter = bob.address)),
      ],
      'has a tip': ['NOT_SUPPORTED', () => edited(({ authInfo }) => (authInfo.tip = { amount: stake(1) }))],
      'asks for textual signing': [
        'NOT_SUPPORTED',
        () => edited(({ authInfo }) => (authInfo.signerInfos[0].modeInfo.single.mode = 2)),
      ],
    };
    for (const [title, [code, make]] of Object.entries(cases)) it(title, () => expectRefusal(make(), code));

    it('has any one bit flipped', () => {
      const tx = transfer({ fee: stake(1), memo: 'memo' });
      const flipped = Array.from(tx, (byte, position) =>
        Buffer.from(tx).fill(byte ^ (1 << (position % 8)), position, position + 1),
      );
      expect(chain.block(flipped).txResults.filter(({ code }) => code === 0)).to.be.empty;
      expect(chain.account(alice).sequence).to.equal(0n);
      expect(chain.faults).to.be.empty;
    });
  });

  it('never makes the node fault, whatever is spliced into what is signed', () => {
    const splice = fc.tuple(fc.boolean(), fc.nat(200), fc.nat(8), fc.uint8Array({ maxLength: 8 }));
    fc.assert(
      fc.property(splice, ([inBody, at, removed, added]) => {
        const change = (bytes) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
        const tx = edited((parts) => {
          if (inBody) parts.bodyBytes = change(TxBody.encode(parts.body));
          else parts.authInfoBytes = change(AuthInfo.encode(parts.authInfo));
        });
        chain.prepare([tx]);
        expect(chain.faults).to.be.empty;
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describeWithVectors('the signed transactions of a real chain', () => {
  const chains = useChains();

  function recorded(id) {
    const { tx } = readJsonVector('ibc-lifecycle', 'sample_txs.json').find((entry) => entry.tx_id === id);
    const decoded = fromJson(Tx, JSON.parse(tx));
    const { typeUrl, value } = decoded.body.messages[0];
    return {
      bytes: Tx.encode(decoded),
      message: { typeUrl, value },
      sequence: decoded.authInfo.signerInfos[0].sequence,
    };
  }

  function startWith(address, accountNumber, sequence) {
    const others = Array.from({ length: accountNumber }, (_, label) => ({
      address: testAccount(label).address,
    }));
    const signer = {
      address,
      sequence: String(sequence),
      balances: [{ denom: 'uatom', amount: '1000000000000000' }],
    };
    return chains.start({ chainId: 'cosmoshub-1004', genesis: { accounts: [...others, signer] } });
  }

  it('move their tokens, one after another', () => {
    const sends = [11, 12, 14].map(recorded);
    const messages = sends.map(({ message }) => MsgSend.unpack(message));
    const chain = startWith(messages[0].fromAddress, 8, sends[0].sequence);
    expect(chain.block(sends.map(({ bytes }) => bytes)).txResults.map(codeOf)).to.eql(['ok', 'ok', 'ok']);
    for (const { toAddress, amount } of messages)
      expect(chain.balance({ address: toAddress }, 'uatom')).to.equal(BigInt(amount[0].amount));
  });

  for (const [id, accountNumber] of [
    [17, 11],
    [19, 12],
    [21, 13],
  ]) {
    it(`pass the signature check with the account number ${accountNumber} alone`, () => {
      const { bytes, message, sequence } = recorded(id);
      const { sender } = MsgTransfer.unpack(message);
      expect(codeOf(startWith(sender, accountNumber, sequence).check(bytes))).to.equal('ok');
      expect(codeOf(startWith(sender, accountNumber + 1, sequence).check(bytes))).to.equal('UNAUTHORIZED');
    });
  }
});
