import { expect } from 'chai';
import { MsgRecvPacket } from '../../runtime/codec/schemas/ibc-channel.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { duration } from '../../runtime/explorer/browser/wording.ts';
import { FieldWriter } from '../../runtime/explorer/fields.ts';
import { pageOfSource } from '../../runtime/explorer/pages/modules.ts';
import { reveal } from '../../runtime/explorer/reveal.ts';

const linesOf = ({ name, text, children = [] }, above = '') => [
  ...(text === '' ? [] : [`${above}${name}: ${text}`]),
  ...children.flatMap((child) => linesOf(child, `${above}${name}.`)),
];
const decoded = (packed) => new FieldWriter().packed('', packed).children.flatMap((field) => linesOf(field));

describe("the explorer's text", () => {
  it('shows the characters that would hide, or reorder what is around them', () => {
    expect(reveal('a\u202eb\u200b\x1b\r\u2028\u{e0041}\u3164\ud800 é\t日本\n')).to.equal(
      'a⟨U+202E⟩b⟨U+200B⟩⟨U+001B⟩⟨U+000D⟩⟨U+2028⟩⟨U+E0041⟩⟨U+3164⟩⟨U+D800⟩ é\t日本\n',
    );
  });

  it("decodes a module's arguments with their types and all their digits", () => {
    const args = encodeUserValue({ a: 1, b: 2n ** 70n, c: '1', d: [null, Uint8Array.of(0, 255)], e: {} });
    expect(
      decoded(MsgExecute.pack({ module: 'm', args, funds: [{ denom: 'stake', amount: '5' }] })),
    ).to.deep.equal([
      'module: m',
      'args.a: 1',
      'args.b: 1180591620717411303424n',
      'args.c: "1"',
      'args.d.0: null',
      'args.d.1: 2 bytes: 0x00ff',
      'args.e: {}',
      'funds.0: 5 stake',
    ]);
  });

  it('shows as bytes what does not decode', () => {
    expect(decoded(MsgExecute.pack({ args: Uint8Array.of(0xc1) }))).to.deep.equal(['args: 0xc1']);
    for (const typeUrl of ['/no.such.Type', MsgRecvPacket.typeUrl])
      expect(decoded({ typeUrl, value: Uint8Array.of(255) })).to.deep.equal(['undecoded: 0xff']);
  });

  it('cuts long, wide and deep values, and says so', () => {
    const of = (value) => decoded(MsgExecute.pack({ args: encodeUserValue(value) }));
    expect(of('x'.repeat(5000))).to.deep.equal([`args: "${'x'.repeat(4096)}… (904 more characters)"`]);
    const wide = of(Array(10_000).fill(0));
    expect([wide.length, wide.at(-1)]).to.deep.equal([500, 'args.…: 9501 more, not shown']);
    expect(of(JSON.parse('['.repeat(60) + ']'.repeat(60)))[0]).to.match(/^args(\.0){23}\.…: 1 more/);
  });

  it('pages through source without losing a character or a line number', () => {
    const lines = [
      ...Array.from({ length: 2500 }, (_, index) => `line ${index}`),
      `x${'😀'.repeat(100_000)}`,
      '',
      'last',
    ];
    const code = lines.join('\r\n');
    const read = [];
    for (let next = '0'; next !== undefined;) {
      const page = pageOfSource(code, Number(next));
      expect(page.items.length).to.be.within(1, 1000);
      for (const { line, text } of page.items) {
        expect(text.isWellFormed() && text.length <= 65_537).to.equal(true);
        read[line - 1] = (read[line - 1] ?? '') + text;
      }
      ({ next } = page);
    }
    expect(read).to.deep.equal(lines);
  });

  it('words a duration in its two largest units', () => {
    expect([0, 59, 60, 3725, 86_460, 1_209_599].map(duration)).to.deep.equal([
      '0 s',
      '59 s',
      '1 min',
      '1 h 2 min',
      '1 d',
      '13 d 23 h',
    ]);
  });
});
