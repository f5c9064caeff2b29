// A hash takes time for each byte, so a flat price would let one call hold up a block. The prices are those of gas.md.
import { expect } from 'chai';
import { cryptoCalls } from '../../runtime/chain/host/crypto.ts';
import { ed25519PublicKey, signEd25519 } from '../../runtime/codec/signatures.ts';
import { GasMeter } from '../../runtime/store/gas.ts';

const LENGTH = 10_000;
const SEED = new Uint8Array(32).fill(7);

/** What a host call charges for each further byte of data. */
function pricePerByte(call, parametersFor) {
  const [short, long] = [1, 1 + LENGTH].map((length) => {
    const gas = new GasMeter(1e9);
    cryptoCalls[call].serve({ module: 'hasher' }, { gas }, parametersFor(new Uint8Array(length)));
    return gas.used;
  });
  return (long - short) / LENGTH;
}

describe('the price of each byte that is hashed', () => {
  for (const [name, price] of Object.entries({ sha256: 0.04, sha512: 0.3, keccak256: 0.8, ripemd160: 0.2 })) {
    it(`is ${price} for ${name}`, () => {
      expect(pricePerByte('hash', (data) => [name, data])).to.be.closeTo(price, 0.001);
    });
  }

  it('is 0.03 for an Ed25519 signature, and 0.2 more if it is checked twice', () => {
    const signedBy = (seed) => (data) => ['ed25519', ed25519PublicKey(SEED), data, signEd25519(seed, data)];
    expect(pricePerByte('verifySignature', signedBy(SEED))).to.be.closeTo(0.03, 0.001);
    expect(pricePerByte('verifySignature', signedBy(new Uint8Array(32)))).to.be.closeTo(0.23, 0.001);
  });
});
