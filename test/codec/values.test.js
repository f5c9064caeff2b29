import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { fromHex, toHex } from '../../runtime/codec/bytes.ts';
import { jsonToValue, valueToJson } from '../../runtime/codec/json.ts';
import {
  decodeEntries,
  decodeScanned,
  decodeValue,
  encodeUserValue,
  encodeValue,
  encodeWithTail,
  HandleReference,
  joinValues,
  scanParameters,
  scanValue,
} from '../../runtime/codec/values.ts';
import { parseBody } from '../../runtime/node/rest/body.ts';
import { expectFailure } from '../support/errors.js';

describe('module values', () => {
  // From the MessagePack specification. These bytes are stored, so they may never change.
  const golden = [
    [null, 'c0'],
    [undefined, 'd40000'],
    [true, 'c3'],
    [127, '7f'],
    [-33, 'd0df'],
    [2 ** 32 - 1, 'ceffffffff'],
    [2 ** 32, 'cb41f0000000000000'],
    [1.5, 'cb3ff8000000000000'],
    [1n, 'd30000000000000001'],
    [2n ** 63n, 'cf8000000000000000'],
    [2n ** 64n, 'd84200000000000000010000000000000000'],
    [-(2n ** 63n) - 1n, 'd842ffffffffffffffff7fffffffffffffff'],
    ['é', 'a2c3a9'],
    [Uint8Array.of(1, 2), 'c4020102'],
    [[1, [2]], '92019102'],
    [{ b: 1, a: undefined }, '82a16201a161d40000'],
    [
      { constructor: 1, toJSON: 2, hasOwnProperty: 3 },
      '83ab636f6e7374727563746f7201a6746f4a534f4e02ae6861734f776e50726f706572747903',
    ],
  ];
  for (const [value, hex] of golden) {
    it(`writes and reads ${hex}`, () => {
      expect(toHex(encodeUserValue(value))).to.equal(hex);
      expect(decodeValue(fromHex(hex))).to.deep.equal(value);
    });
  }

  it('gives back plain bytes that share no memory with the input', () => {
    const input = fromHex('c40107');
    const bytes = decodeValue(input);
    input.fill(0);
    expect(Object.getPrototypeOf(bytes)).to.equal(Uint8Array.prototype);
    expect([...bytes]).to.deep.equal([7]);
  });

  it('finds the handles of each parameter', () => {
    const request = joinValues([encodeValue('a'), encodeValue([1, new HandleReference(2, 258)])]);
    expect(toHex(request)).to.equal('92a1619201d64800020102');
    expect(scanParameters(request).map((value) => value.handleOffsets)).to.deep.equal([[], [4]]);
  });

  const refused = [
    ['a record', 'd4724091a161', 'INVALID_ENCODING'],
    ['a timestamp', 'd6ff00000001', 'INVALID_ENCODING'],
    ['a float32', 'ca00000000', 'INVALID_ENCODING'],
    ['a NaN with a payload', 'cb7ff8000000000001', 'INVALID_ENCODING'],
    ['bad UTF-8', 'a2c0af', 'INVALID_ENCODING'],
    ['a key that is a number', '810101', 'INVALID_ENCODING'],
    ['an array longer than its bytes', 'ddffffffff', 'INVALID_ENCODING'],
    ['trailing bytes', 'c0c0', 'INVALID_ENCODING'],
    ['the key __proto__', '81a95f5f70726f746f5f5f01', 'INVALID_ARGUMENT'],
    ['deep nesting', `${'91'.repeat(65)}c0`, 'LIMIT'],
  ];
  for (const [what, hex, code] of refused) {
    it(`refuses ${what}`, () => void expectFailure(() => decodeValue(fromHex(hex)), code));
  }

  it('names the place of what is not plain data', () => {
    expectFailure(() => encodeUserValue({ when: [new Date(0)] }), 'INVALID_ARGUMENT', /when\.0 is a Date/);
    expectFailure(() => encodeUserValue({ text: '\ud800' }), 'INVALID_ARGUMENT', /lone surrogate/);
    const heir = Object.create(Object.create(null));
    expectFailure(() => encodeUserValue([heir]), 'INVALID_ARGUMENT', /argument\.0 is a child of another/);
    expectFailure(
      () => encodeUserValue(JSON.parse('{"1":1,"__proto__":1}')),
      'INVALID_ARGUMENT',
      /__proto__/,
    );
  });

  it("writes a user's NaN with the same bits, however it was made", () => {
    const [negative] = new Float64Array(BigUint64Array.of(0xfff8000000000000n).buffer);
    expect(toHex(encodeUserValue({ a: negative }))).to.equal('81a161cb7ff8000000000000');
    expect(toHex(encodeUserValue([0.5, negative]))).to.equal('92cb3fe0000000000000cb7ff8000000000000');
  });

  it('refuses a key that V8 would hash by its length, counting characters and not bytes', () => {
    for (const letter of 'a€') {
      const longest = { [letter.repeat(16_383)]: 1 };
      expect(decodeValue(encodeValue(longest))).to.deep.equal(longest);
      expectFailure(() => scanValue(encodeValue([{ [letter.repeat(16_384)]: 1 }])), 'LIMIT', /a key/);
    }
  });

  it('keeps keys that are indices, in the order of any object', () => {
    const text = '{"0":1,"999":{"a":2,"7x":3},"4294967294":4,"b":5,"1.5":6}';
    for (const copy of [decodeValue(encodeUserValue(JSON.parse(text))), valueToJson(JSON.parse(text))])
      expect(JSON.stringify(copy)).to.equal(text);
    expect(Object.keys(decodeValue(fromHex('82a16101a13102')))).to.deep.equal(['1', 'a']);
  });

  /** Without the garbage, whose amount depends on when V8 last collected. */
  function liveBytes() {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    setFlagsFromString('--no-expose-gc');
    collect();
    return process.memoryUsage().heapUsed;
  }

  // As lists, these 10,000 objects would take 120 MB.
  const sparse = `[${Array(10_000).fill('{"999":0,"a":0}')}]`;
  for (const [name, [prepare, build]] of Object.entries({
    decoding: [(text) => encodeValue(JSON.parse(text)), decodeValue],
    'writing as JSON': [JSON.parse, valueToJson],
    'reading from JSON': [JSON.parse, jsonToValue],
    "reading a request's body": [Buffer.from, parseBody],
  })) {
    it(`makes no room below a key that is an index, in ${name}`, () => {
      const input = prepare(sparse);
      const before = liveBytes();
      const built = build(input);
      expect(liveBytes() - before).to.be.below(20e6);
      expect([built.length, built.at(-1)]).to.deep.equal([10_000, { 999: 0, a: 0 }]);
    });
  }

  it('reads forms that no writer of ours chooses as msgpackr does', () => {
    const library = new Packr({ useRecords: false, useBigIntExtension: true, int64AsType: 'bigint' });
    // prettier-ignore
    const forms = [
      'cc01', 'cd0102', 'ce80000000', 'd080', 'd18000', 'd280000000', 'd27fffffff', 'e0', 'ff', 'c2',
      'd38000000000000000', 'cfffffffffffffffff', 'cb7ff8000000000000', 'cb8000000000000000',
      'd90161', 'da000161', 'db0000000161', 'a0', 'dc000101', 'dd0000000101', 'de0001a16101', 'df00000001d9016101',
      'd442ff', 'd5427fff', 'c70342800001', 'c8000942ff0000000000000001', 'c900000001427f', '83a16101a13202a16103',
    ];
    for (const form of forms)
      expect(decodeValue(fromHex(form)), form).to.deep.equal(library.unpack(fromHex(form)));
    for (const form of ['c500020102', 'c6000000020102'])
      expect(decodeValue(fromHex(form))).to.deep.equal(Uint8Array.of(1, 2));
  });

  it('tells apart short texts, whichever it has read before', () => {
    const texts = fc.array(
      fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', 'Ã', '©'), maxLength: 6 }),
      {
        minLength: 200,
      },
    );
    fc.assert(
      fc.property(texts, (value) => void expect(decodeValue(encodeValue(value))).to.deep.equal(value)),
      { seed: 3, numRuns: 30 },
    );
  });

  it('does not take a text for another whose characters are its bytes', () => {
    const texts = Array.from({ length: 4000 }, (_, index) => String.fromCharCode(0x80 + 7 * index)).flatMap(
      (text) => [Buffer.from(text).toString('latin1'), text],
    );
    expect(decodeValue(encodeValue(texts)).join()).to.equal(texts.join());
  });

  it('reads each parameter in its place, short or long', () => {
    const parameters = [
      { a: [1n] },
      'x'.repeat(300),
      Buffer.alloc(300, 7),
      new HandleReference(1, 2),
      Buffer.of(1),
    ];
    const scanned = scanParameters(Buffer.from(encodeValue(parameters)));
    expect(scanned.map(decodeScanned)).to.deep.equal(parameters);
    expect(scanned.map(({ bytes }) => toHex(bytes))).to.deep.equal(
      parameters.map((each) => toHex(encodeValue(each))),
    );
  });

  it('gives the entries of an object of any size, and of nothing else', () => {
    const entriesOf = (value) => decodeEntries(scanValue(encodeValue(value)));
    for (const length of [0, 15, 16, 70_000]) {
      const entries = Array.from({ length }, (_, index) => [`k${index}`, index]);
      expect(JSON.stringify(entriesOf(Object.fromEntries(entries)))).to.equal(JSON.stringify(entries));
    }
    for (const other of [[], 'a', 8, null, undefined, new HandleReference(0, 0)])
      expect(entriesOf(other)).to.equal(undefined);
  });

  it('puts names before an encoded value as the library would', () => {
    for (const name of ['', 'é', ...[31, 32, 255, 256].map((length) => 'n'.repeat(length))])
      expect(toHex(encodeWithTail(['a', name], encodeValue([1])))).to.equal(
        toHex(encodeValue(['a', name, [1]])),
      );
  });

  it('reads back any string and bigint', () => {
    const values = fc.array(
      fc.oneof(
        fc.string({ unit: 'binary', maxLength: 200, size: 'max' }),
        fc.bigInt(),
        fc.constant(`\ufeff${'x'.repeat(99)}`),
      ),
    );
    fc.assert(
      fc.property(values, (value) => void expect(decodeValue(encodeUserValue(value))).to.deep.equal(value)),
      { seed: 2 },
    );
  });
});
