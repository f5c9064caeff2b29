import { expect } from 'chai';
import { parseDuration } from '../../modules/forward/duration.ts';
import { membersOf } from '../../modules/forward/json-members.ts';
import { readHop } from '../../modules/forward/memo.ts';
import { seededRandom } from '../support/fuzz.js';

const TEN_MINUTES = 600_000_000_000n;
const hopWith = (members) =>
  readHop(`{"forward":{"receiver":"r","port":"transfer","channel":"channel-1",${members}}}`);

describe('a forward memo', () => {
  it('reads durations as Go does', () => {
    // From Go's time.ParseDuration, where undefined is an error.
    const cases = [
      ['0', 0n],
      ['-0', 0n],
      ['10m', TEN_MINUTES],
      ['+1h30m15s', 5_415_000_000_000n],
      ['1.5h', 5_400_000_000_000n],
      ['.25s', 250_000_000n],
      ['3.s', 3_000_000_000n],
      ['-2ms7ns', -2_000_007n],
      ['1us1\u00b5s1\u03bcs', 3000n],
      ['1.9ns', 1n],
      ['9007199254740993ns', 9_007_199_254_740_993n],
      ...['', '-', '600', '1d', 's', '.s', '1 h', '1h ', '1H', '1h-1m', '1..5s', '1e3s', '1constructor'].map(
        (text) => [text],
      ),
    ];
    for (const [text, expected] of cases) expect(parseDuration(text), text).to.equal(expected);
  });

  it("has ibc-go's defaults, and passes over keys that it does not know", () => {
    expect(hopWith('"note":1,"retries":null,"next":null')).to.eql({
      channel: 'channel-1',
      receiver: 'r',
      memo: '',
      timeout: TEN_MINUTES,
      retries: 0,
      encoding: undefined,
    });
    for (const timeout of ['0', '-5', '"-1h"', '0.5'])
      expect(hopWith(`"timeout":${timeout}`).timeout).to.equal(TEN_MINUTES);
  });

  it('takes the numbers that v11 takes, and the keys in any case that v10 takes', () => {
    expect(hopWith('"timeout":6e10,"retries":2.9')).to.include({ timeout: 60_000_000_000n, retries: 2 });
    expect(hopWith('"Timeout":"1s","RETRIES":255,"Next":{}')).to.include({
      timeout: 10n ** 9n,
      retries: 255,
      memo: '{}',
    });
  });

  it('passes on `next` as it was written', () => {
    const next = '{ "z": 123456789012345678901234567890, "1": [1.10, {"a":"}\\",:\\\\"}], "next": 1e400 }';
    expect(hopWith(`"next" : ${next} , "retries": 1`)).to.include({ memo: next, retries: 1 });
    expect(hopWith(`"next":${JSON.stringify(next)}`).memo).to.equal(next);
    expect(hopWith('"next":"deposit 42"').memo).to.equal('deposit 42');
    expect(hopWith('"next":{"a":1},"n\\u0065xt":{"b":2}').memo).to.equal('{"b":2}');
  });

  it('is refused with the name of the field that is wrong', () => {
    const cases = {
      receiver: ['""', '7', 'null'],
      port: ['"icahost"', 'null'],
      channel: ['""', '1'],
      timeout: ['"600"', 'true', '1e19', '1e400', '"2562048h"'],
      retries: ['256', '-1', '"1"'],
      next: ['"{\\"forward\\":"'],
      encoding: ['1'],
    };
    for (const [field, values] of Object.entries(cases)) {
      for (const value of values)
        expect(() => hopWith(`"${field}":${value}`), value).to.throw(`memo.forward.${field} must be`);
    }
    for (const memo of ['{"forward":"channel-1"}', '{"forward":[]}', '{"forward":{', '[]', '{}'])
      expect(() => readHop(memo), memo).to.throw('memo.forward must be an object');
  });

  it('is cut into the members that JSON.parse finds, whatever is in its strings', () => {
    const random = seededRandom(1);
    const many = (make) => Array.from({ length: random(4) }, make);
    const text = () => many(() => '"\\{}[],: é\n'[random(11)]).join('');
    const object = (depth) => Object.fromEntries(many(() => [text(), value(depth + 1)]));
    const value = (depth) =>
      [text, () => random(99) / 4, () => null, () => object(depth), () => many(() => value(depth + 1))][
        random(depth < 4 ? 5 : 3)
      ]();
    for (let run = 0; run < 500; run++) {
      const given = object(0);
      const members = membersOf(JSON.stringify(given, null, random(3)));
      expect(members.map(([key, source]) => [key, JSON.parse(source)])).to.eql(Object.entries(given));
    }
  });
});
