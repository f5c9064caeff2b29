import { expect } from 'chai';
import fc from 'fast-check';
import { fromHex, toHex } from '../../runtime/codec/bytes.ts';
import { message } from '../../runtime/codec/protobuf.ts';
import { Height } from '../../runtime/codec/schemas/base.ts';
import { expectFailure } from '../support/errors.js';

const Sample = message('test.Sample', {
  text: [2, 'string'],
  count: [1, 'uint64'],
  height: [3, Height, 'required'],
  numbers: [4, 'int32', 'repeated'],
  signed: [5, 'int64'],
  fixed: [6, 'sfixed64'],
  choice: [7, 'bytes', 'optional'],
  child: [8, () => Sample],
});

describe('protobuf', () => {
  // Worked out from the encoding guide.
  const cases = [
    [{}, '1a00'],
    [{ count: 150n, text: 'testing' }, '089601120774657374696e671a00'],
    [{ count: 2n ** 31n }, '0880808080081a00'],
    [{ count: 2n ** 64n - 1n }, '08ffffffffffffffffff011a00'],
    [{ numbers: [3, 270, 86942] }, '1a002206038e029ea705'],
    [{ signed: -2n }, '1a0028feffffffffffffffff01'],
    [{ fixed: -2n }, '1a0031feffffffffffffff'],
    [{ choice: Buffer.alloc(0) }, '1a003a00'],
    [{ child: { height: { revisionHeight: 1n } } }, '1a0042041a021001'],
  ];
  for (const [value, hex] of cases) {
    it(`writes and reads ${hex}`, () => {
      expect(toHex(Sample.encode(value))).to.equal(hex);
      expect(Sample.decode(fromHex(hex))).to.deep.equal(Sample.create(value));
    });
  }

  it('refuses to write a value that does not fit', () => {
    for (const value of [
      { count: -1n },
      { count: 2n ** 64n },
      { count: 1 },
      { text: '\ud800' },
      { numbers: [0.5] },
    ]) {
      expectFailure(() => Sample.encode(value), 'INVALID_ARGUMENT', /test\.Sample\./);
    }
  });

  it('skips an unknown field, unless it is strict', () => {
    expect(Sample.decode(fromHex('1a0448011007')).height.revisionHeight).to.equal(7n);
    expectFailure(
      () => Sample.decode(fromHex('1a024801'), { strict: true }),
      'INVALID_ENCODING',
      /no field 9/,
    );
  });

  it('merges a message that comes twice', () => {
    expect(Sample.decode(fromHex('1a0208011a021002')).height).to.deep.equal({
      revisionNumber: 1n,
      revisionHeight: 2n,
    });
  });

  it('refuses bad UTF-8, a wrong wire type, and a field that runs out of its message', () => {
    expectFailure(() => Sample.decode(fromHex('1202c0af')), 'INVALID_ENCODING', /UTF-8/);
    expectFailure(() => Sample.decode(fromHex('0a00')), 'INVALID_ENCODING', /wire type/);
    expectFailure(() => Sample.decode(fromHex('4202120261620801')), 'INVALID_ENCODING', /truncated/);
  });

  it('refuses deep nesting', () => {
    let value = {};
    for (let depth = 0; depth < 40; depth++) value = { child: value };
    expectFailure(() => Sample.decode(Sample.encode(value)), 'INVALID_ENCODING', /deeper/);
  });

  it('reads back any 64-bit integer', () => {
    const values = fc.record({
      count: fc.bigInt(0n, 2n ** 64n - 1n),
      signed: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    });
    fc.assert(
      fc.property(values, (value) => void expect(Sample.decode(Sample.encode(value))).to.include(value)),
      { seed: 1 },
    );
  });
});
