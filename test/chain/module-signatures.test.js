import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { deployInline } from '../support/modules.js';

const bytes = (text) => new Uint8Array(Buffer.from(text, 'hex'));
const digestOf = (text) => new Uint8Array(createHash('sha256').update(bytes(text)).digest());
const signed = (message, r, s) => [digestOf(message), bytes(r + s)];

// From Project Rooterberg's ecdsa_secp256k1_sha_256_raw.json (cases 1, 3 and 111) and its secp256r1 file (1, 3, 104).
const K1 = {
  short: bytes('02c2e691b8f80df46ff64ff044e3b1cd7ae7302a40ee19cb41d8293757a4f43f9b'),
  long: bytes(
    '04c2e691b8f80df46ff64ff044e3b1cd7ae7302a40ee19cb41d8293757a4f43f9b3381015dcbc7c2b0c0d74a2acd8285405f03731b8765fbaa76570adb13b0a9d0',
  ),
  low: signed(
    '',
    '6d0a7d5727c5469602bdef52b82c68d414b1d2c96e3bc54457af31852fc22d6b',
    '7f6cf4675dd72ae473d3126c65cf64a2bf71b2b4ea5b49dce98a344429a4d69f',
  ),
  high: signed(
    '616263',
    '3f5ad9f237fc8cf9d2978db4d7bd06b776918af07b34849d333bbf734dc3ce91',
    'da3e1dedd8d5885efb66ebe548bb531236b83d2ec0365d5480959d1b1fb858f0',
  ),
  atInfinity: [
    bytes('0268864c719fff6194fa830b364261ecfd3cd7def45da47c238d0a374cc44f29d0'),
    ...signed('54657374', '01'.padStart(64, '0'), '01'.padStart(64, '0')),
  ],
};
const R1 = {
  short: bytes('0378d7ebd671ff11457b9029420fa4ae9c1952bdc3f466e9ddd67d0dcf5ff4cac2'),
  long: bytes(
    '0478d7ebd671ff11457b9029420fa4ae9c1952bdc3f466e9ddd67d0dcf5ff4cac2d7f9fd5fdc2f7809a06bb1bb76cc9bdfda34e3877e7791e37f61cee905001827',
  ),
  low: signed(
    '',
    '1aed68d0defeb7aa8143aed4f5969e872f9a7d00ef524a552b72c8d9a30256c0',
    '70d6dd0ecee8dc2ecf9d8968d7fbb01c2eb62997ffa4936ccb946adabf7a0ea3',
  ),
  high: signed(
    '616263',
    '10297b844574025822882c844688eb466e80dad008aac18ef247f1fbd0173248',
    'ef9767420e1ce26f7173ecde8ed7523e41ade0db11806f3d51b050531d801f67',
  ),
  atInfinity: [
    bytes('028f1a2c70694e4df52a956cb07206f1ca23dae1dca59bc8f4997c3d0329e7bbde'),
    ...signed('54657374', '05'.padStart(64, '0'), '01'.padStart(64, '0')),
  ],
};
// "ValidKey" in go-ethereum's cases for the ecrecover precompile, with a v of 28.
const ETHEREUM = {
  digest: bytes('18c547e4f7b0f325ad1e56f57e26c745b09a3e503d86e00e5255ff7f715d3d1c'),
  signature: bytes(
    '73b1693892219d736caba55bdb67216e485557ea6b6af75f37096c9aa6a5a75feeb940b1d03b21e36b0e47e79769f095fe2ab855bd91e3a38756b7d75a9c4549',
  ),
  address: bytes('a94f5374fce5edbc8e2a8697c15331677e6ebf0b'),
};

for (const engine of ENGINE_NAMES) {
  describe(`a module's signature checks on ${engine}`, () => {
    let chain, module;
    before(async () => {
      chain = await TestChain.create({ engine, onLog() {} });
      module = await deployInline(
        chain,
        'checker',
        `query: { run: (ctx, [name, ...rest]) => ctx.crypto[name](...rest) }`,
      );
    });
    after(() => chain.close());
    const run = (...request) => module.query('run', request);

    async function expectExplained(request, value, reason) {
      const result = await module.tryQuery('run', request);
      expect(result).to.include({ ok: true, value });
      expect(result.log).to.match(reason);
    }

    for (const [name, { short, long, low, high, atInfinity }, takesHigh] of [
      ['verifySecp256k1', K1, false],
      ['verifyP256', R1, true],
    ]) {
      it(`${name} takes both forms of a key, and a high s as it is told`, async () => {
        for (const key of [short, long]) {
          expect(await run(name, key, ...low, { allowHighS: false })).to.equal(true);
          expect(await run(name, key, ...high, { allowHighS: true })).to.equal(true);
        }
        expect(await run(name, short, ...high)).to.equal(takesHigh);
        await expectExplained([name, short, ...high, { allowHighS: false }], false, /high s.*allowHighS/);
      });

      it(`${name} refuses what was not signed, and says what has the wrong form`, async () => {
        const [digest, signature] = low;
        for (const wrong of [
          [short, high[0], signature],
          atInfinity,
          [long.with(64, long[64] ^ 2), ...low],
          [short, digest, new Uint8Array(64)],
          [short, digest, new Uint8Array(64).fill(255)],
        ])
          expect(await run(name, ...wrong, { allowHighS: true })).to.equal(false);
        for (const key of [long.with(0, 6 + (long[64] & 1)), long.slice(1), new Uint8Array()])
          await expectExplained([name, key, ...low], false, /a key is 33 bytes/);
        await expectExplained([name, short, digest.slice(1), signature], false, /32 bytes, not 31/);
        await expectExplained([name, short, digest, Uint8Array.of(...signature, 27)], false, /not 65/);
        const { error } = await module.tryQuery('run', [name, short, ...low, { highS: true }]);
        expect(error.message).to.match(/cannot have "highS"/);
      });
    }

    it('recovers a key in either form, and an Ethereum address', async () => {
      expect(await run('recoverSecp256k1', ...K1.low, 1)).to.eql(K1.long);
      expect(await run('recoverSecp256k1', ...K1.low, 1, { compressed: true })).to.eql(K1.short);
      const { digest, signature, address } = ETHEREUM;
      const key = await run('recoverSecp256k1', digest, signature, 28, { allowHighS: true });
      expect((await run('keccak256', key.slice(1))).slice(12)).to.eql(address);
    });

    it('recovers nothing from what no key signed', async () => {
      expect(await run('recoverSecp256k1', ...K1.low, 2)).to.equal(undefined);
      expect(await run('recoverSecp256k1', K1.low[0], new Uint8Array(64), 0)).to.equal(undefined);
      await expectExplained(['recoverSecp256k1', ...K1.high, 0], undefined, /high s/);
      await expectExplained(['recoverSecp256k1', ...K1.low, 37], undefined, /recovery id/);
    });

    it('says so when an Ed25519 key has the wrong length', () =>
      expectExplained(['verifyEd25519', K1.short, ...K1.low], false, /not 33 and 64/));
  });
}
