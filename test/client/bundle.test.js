import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import fc from 'fast-check';
import * as onNode from 'portcullis/client';
import { AMINO_TYPES } from '../../runtime/codec/amino/forms.ts';
import * as bytes from '../../runtime/codec/bytes.ts';
import { digest, sha256 } from '../../runtime/codec/hash.ts';
import { Tx } from '../../runtime/codec/schemas/tx.ts';
import * as signatures from '../../runtime/codec/signatures.ts';
import { expectRejection } from '../support/errors.js';
import { bundleForPage, loadPage } from './page.js';

const RUNS = { seed: 15, numRuns: 200 };
const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('\ufeffa', '\ufffd', 'é'.repeat(70)));
const SCALARS = {
  bool: fc.boolean(),
  int32: fc.integer(),
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  sfixed64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
  string: text,
  bytes: fc.uint8Array(),
};

function valuesOf({ fields }, depth = 0) {
  const entries = fields.flatMap(({ name, type, label }) => {
    if (depth > 3) return [];
    const item = SCALARS[type] ?? valuesOf(type, depth + 1);
    return [[name, label === 'repeated' ? fc.array(item, { maxLength: 2 }) : item]];
  });
  return fc.record(Object.fromEntries(entries), { requiredKeys: [], noNullPrototype: true });
}

/** A value or a failure, whichever class its bytes have. */
function outcomeOf(work) {
  const plain = (value) =>
    value instanceof Uint8Array
      ? { bytes: [...value] }
      : typeof value === 'object' && value !== null
        ? Object.entries(value).map(([key, item]) => [key, plain(item)])
        : value;
  try {
    return plain(work());
  } catch ({ code, message }) {
    return { code, message };
  }
}

const spoil = (given, [place, byte]) =>
  Uint8Array.from(given, (old, at) => (at === place % given.length ? byte : old));
const spoiling = fc.tuple(fc.nat(), fc.nat(255));

describe('the client in a browser', () => {
  let page;
  before(async () => (page = await loadPage()));
  const expectSame = (work, inPage, usual) =>
    expect(outcomeOf(() => work(inPage))).to.eql(outcomeOf(() => work(usual)));

  it('bundles, whole and with no polyfill, to under 250 KB gzipped', async () => {
    const { code, inputs } = await bundleForPage("export * from 'portcullis/client';", { format: 'esm' });
    expect(gzipSync(code).length).to.be.below(250_000);
    expect(Object.keys(page)).to.include.members(Object.keys(onNode));
    // A bundler does not notice a global that only Node has.
    for (const path of inputs.filter((each) => /^(runtime|sdk)\//.test(each))) {
      const source = readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
      if (/\bBuffer\.\w+\(/.test(source)) expect(source, path).to.match(/import \{ Buffer\b.*\/buffer\.ts'/);
    }
  });

  it('has each stand-in named for the build as for the source', () => {
    const { browser } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    const built = (path) => path.replace('./', './dist/').replace(/\.ts$/, '.js');
    const sources = Object.entries(browser).filter(([path]) => path.endsWith('.ts'));
    expect(browser).to.eql(Object.fromEntries([...sources, ...sources.map((pair) => pair.map(built))]));
  });

  it('says that it cannot bundle a module', async () => {
    await expectRejection(page.bundleModule({ path: 'ping.ts' }), 'NOT_SUPPORTED', /portcullis build/);
    expect(await page.bundleModule({ code: 'export default {}' })).to.equal('export default {}');
  });

  it('writes, reads and refuses protobuf as the node does', () => {
    for (const type of [...AMINO_TYPES, Tx]) {
      const same = (work) => expectSame(work, page.findMessageType(type.typeUrl), type);
      const check = (value, change, wrong) => {
        const encoded = type.encode(value);
        same((each) => each.encode(value));
        same((each) => each.create(value));
        same((each) => each.decode(new Uint8Array([...encoded, ...encoded])));
        same((each) => each.decode(spoil(encoded, change), { strict: change[0] % 2 === 0 }));
        same((each) => each.encode({ ...value, [type.fields[change[0] % type.fields.length]?.name]: wrong }));
      };
      const wrong = fc.constantFrom(null, -1, 0.5, -1n, '\ud800', [null], {});
      fc.assert(fc.property(valuesOf(type), spoiling, wrong, check), { ...RUNS, numRuns: 8 });
    }
  });

  it("writes, reads and refuses modules' values as the node does", () => {
    const values = [
      text,
      fc.double(),
      fc.integer(),
      fc.bigInt(),
      fc.uint8Array(),
      fc.boolean(),
      fc.constant(undefined),
    ];
    const check = (value, change) => {
      const same = (work) => expectSame(work, page, onNode);
      same((each) => each.encodeValue(value));
      same((each) => each.decodeValue(each.encodeValue(value)));
      same((each) => each.decodeValue(spoil(each.encodeValue(value), change)));
    };
    fc.assert(fc.property(fc.anything({ values, key: text, maxDepth: 2 }), spoiling, check), RUNS);
  });

  it('converts, compares and hashes bytes as the node does', () => {
    const check = (left, right, words) => {
      const same = (work) => expectSame(work, page.bytes, bytes);
      const view = left.subarray(1);
      for (const name of ['toHex', 'toBase64', 'fromUtf8', 'fromUint64Bytes'])
        same((each) => each[name](view));
      for (const name of ['compareBytes', 'equalBytes', 'concatBytes'])
        same((each) => each[name](left, right));
      same((each) => [
        each.compareBytes(left, left.subarray(0, 2)),
        each.compareBytes(left.subarray(0, 2), left),
      ]);
      same((each) => each.fromBase64(Buffer.from(left).toString('base64url')));
      same((each) => each.fromHex(bytes.toHex(left).toUpperCase()));
      same((each) => each.fromUtf8(each.toUtf8(words)));
      same((each) =>
        each.asBuffer(each.fromLatin1(Buffer.from(left).toString('latin1').repeat(9))).toString('latin1'),
      );
      expectSame((each) => [each.sha256(view), each.digest('ripemd160', view)], page.hash, {
        sha256,
        digest,
      });
    };
    fc.assert(fc.property(fc.uint8Array(), fc.uint8Array(), text, check), RUNS);
  });

  it('judges signatures as the node does', () => {
    const [seed, message] = [sha256(Uint8Array.of(1)), sha256(Uint8Array.of(2))];
    const gas = { consume() {} };
    for (const [name, key, signature] of [
      ['verifyEd25519', signatures.ed25519PublicKey(seed), signatures.signEd25519(seed, message)],
      ['verifySecp256k1', signatures.secp256k1PublicKey(seed), signatures.signSecp256k1(seed, message)],
    ]) {
      const verdicts = [
        [key, message, signature],
        [key, seed, signature],
        [key.map(() => 255), message, signature],
        [key, message, signature.map(() => 255)],
        [key, message, signature.subarray(1)],
      ].map((given) => page.signatures[name](gas, ...given));
      expect(verdicts, name).to.eql([true, false, false, false, false]);
    }
  });

  it("has a registry that writes what CosmJS's does", () => {
    const amount = [{ denom: 'stake', amount: '5' }];
    const messages = [
      { typeUrl: '/cosmos.bank.v1beta1.MsgSend', value: { fromAddress: 'a', toAddress: 'b', amount } },
      { typeUrl: '/portcullis.module.v1.MsgExecute', value: { module: 'm', args: onNode.encodeValue([1n]) } },
    ];
    const body = { typeUrl: '/cosmos.tx.v1beta1.TxBody', value: { messages, memo: 'hi', timeoutHeight: 9n } };
    const [inPage, usual] = [page.createRegistry(), onNode.createRegistry()];
    expect(inPage.encode(body)).to.eql(new Uint8Array(usual.encode(body)));
    expect(inPage.decode(usual.encodeAsAny(messages[0]))).to.eql(messages[0].value);
    expect(inPage.decodeTxBody(usual.encode(body)).messages[0]).to.eql(messages[0].value);
  });
});
