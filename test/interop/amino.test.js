// Sign docs and multisig addresses, against the Cosmos SDK's own code.
import { expect } from 'chai';
import fc from 'fast-check';
import { addressOfPublicKey, packKey } from '../../runtime/chain/auth/keys.ts';
import { AMINO_TYPES } from '../../runtime/codec/amino/forms.ts';
import { AminoDocument } from '../../runtime/codec/amino/sign-doc.ts';
import { toBase64 } from '../../runtime/codec/bytes.ts';
import { AuthInfo, Fee, TxBody } from '../../runtime/codec/schemas/tx.ts';
import { secp256k1PublicKey } from '../../runtime/codec/signatures.ts';
import { awkwardText, valuesOf } from '../support/generated-messages.js';
import { buildHarness, startHarness } from './ibc-go/harness.js';

const SAMPLES = 50;
/** ibc-go v11 has dropped this message. */
const UNKNOWN_TO_GO = /^(?!cosmos\.|ibc\.)|\.MsgSubmitMisbehaviour$/;
const KNOWN_TO_GO = AMINO_TYPES.filter(({ name }) => !UNKNOWN_TO_GO.test(name));

describe('the Cosmos SDK in Go', () => {
  let harness;
  before(async function () {
    this.timeout(30 * 60_000);
    await buildHarness('ibc-go-v11');
    harness = startHarness('ibc-go-v11');
  });
  after(() => harness?.close());

  const number = fc.oneof(fc.constant(0n), fc.bigInt(0n, 2n ** 64n - 1n));
  for (const [seed, type] of KNOWN_TO_GO.entries()) {
    it(`writes the same sign docs for ${type.name}`, async () => {
      const transactions = fc.record({
        messages: fc.array(
          valuesOf(type, KNOWN_TO_GO).map((value) => type.pack(value)),
          { minLength: 1, maxLength: 2 },
        ),
        memo: awkwardText,
        timeoutHeight: number,
        fee: valuesOf(Fee),
        signer: fc.record({ chainId: awkwardText, accountNumber: number, sequence: number }),
      });
      for (const { fee, signer, ...body } of fc.sample(transactions, { seed, numRuns: SAMPLES })) {
        const parts = { bodyBytes: TxBody.encode(body), authInfoBytes: AuthInfo.encode({ fee }) };
        const theirs = Buffer.from(await harness.call('aminoSignBytes', { ...parts, ...signer }), 'base64');
        expect(new AminoDocument(body, fee).textFor(signer)).to.equal(theirs.toString());
      }
    });
  }

  it('gives a multisig the same address, nested or not', async () => {
    const keys = Array.from({ length: 7 }, (_, index) => secp256k1PublicKey(Buffer.alloc(32, index + 1)));
    const flat = keys.map((_, index) => ({ threshold: (index >> 1) + 1, members: keys.slice(0, index + 1) }));
    const nested = [flat[0], flat[5]].map((inner) => ({ threshold: 2, members: [inner, keys[6]] }));
    for (const key of [...flat, ...nested, { threshold: 1, members: [keys[0], keys[0], nested[0]] }]) {
      const theirs = await harness.call('multisigAddress', { key: packKey(key).value });
      expect(toBase64(addressOfPublicKey(key))).to.equal(theirs);
    }
  });
});
