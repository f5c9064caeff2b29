import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { toHex } from '../../runtime/codec/bytes.ts';
import { TrustedHeaders } from '../../runtime/kits/client/trusted-headers.ts';
import { expectRejection } from '../support/errors.js';

const DAY = 86_400_000_000_000n;

describe("the client's light client", () => {
  let chain, impostor;
  const trustedAt = (height) => ({ height, hash: toHex(chain.signedHeader(height).commit.blockId.hash) });
  /** A node that has `chain` up to the trusted header, and then `later`. */
  function follow(later) {
    const node = {
      latest: async () => ({ height: later.height }),
      signedHeader: async (height) => (height > 1n ? later : chain).signedHeader(height),
      validators: async (height) => (height > 2n ? later : chain).validators(height),
    };
    return TrustedHeaders.open(node, 'a-1', trustedAt(1n), DAY);
  }
  before(async () => {
    const time = new Date(Date.now() - 3_600_000);
    [chain, impostor] = await Promise.all(
      [[1], [0, 0, 0, 1]].map((validators) => TestChain.create({ chainId: 'a-1', time, validators })),
    );
    for (const powers of [
      [0, 1],
      [0, 0, 1],
    ]) {
      await chain.setValidators(powers);
      for (let count = 0; count < 4; count++) await chain.nextBlock();
    }
  });
  after(() => Promise.all([chain.close(), impostor.close()]));

  it('finds its way over validators that have wholly changed, twice', async () => {
    const headers = await follow(chain);
    expect((await headers.update()).height).to.equal(chain.height);
    expect(headers.newest.hash).to.equal(trustedAt(chain.height).hash.toUpperCase());
  });

  it('refuses a chain of the same id that other validators sign', async () => {
    for (let count = 0; count < 6; count++) await impostor.nextBlock();
    const headers = await follow(impostor);
    await expectRejection(headers.update(), 'INVALID_VALIDATOR_SET');
    expect(headers.newest.height).to.equal(1n);
  });
});
