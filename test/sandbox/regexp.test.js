import { expect } from 'chai';
import fc from 'fast-check';
import { describeOnEngines, moduleOf, run } from './support.js';

/** All that a pattern does to a text, as JSON. The same source runs in Node and in the sandbox. */
const OBSERVE = `([source, flags, text]) => {
  let pattern;
  try { pattern = new RegExp(source, flags); } catch (error) { return error.name; }
  const show = (match) => match && [[...match], match.index, match.groups, match.indices, pattern.lastIndex];
  const fresh = () => new RegExp(pattern);
  return JSON.stringify([
    String(pattern), show(pattern.exec(text)), show(pattern.exec(text)), pattern.test(text), text.search(pattern),
    text.split(pattern), text.split(pattern, 2), text.match(fresh()), text.replace(fresh(), '<$&|$1|$<n>|$\\'>'),
    text.replace(fresh(), (...parts) => JSON.stringify(parts)), pattern.global && [...text.matchAll(fresh())].map(show),
  ]);
}`;
const inNode = eval(OBSERVE);

const flagSets = fc.subarray([...'dgimsuy']).map((flags) => flags.join(''));
const texts = fc
  .array(fc.constantFrom(...'aaabbcAB1 _-\né'), { maxLength: 10 })
  .map((parts) => parts.join(''));

describeOnEngines('regular expressions', ({ evaluate, run }) => {
  function expectAgreement(cases) {
    // As JSON, because a lone surrogate cannot cross the mailbox.
    const argument = JSON.stringify(cases);
    const ours = evaluate(`return JSON.parse(argument).map(${OBSERVE});`, { argument, gasLimit: 1e9 });
    cases.forEach((each, index) => expect(ours[index], JSON.stringify(each)).to.equal(inNode(each)));
    return ours;
  }

  it('agree with Node on random patterns', () => {
    const { choice } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(
          'a',
          'a',
          'b',
          'B',
          '.',
          '[ab]',
          '[^a]',
          '[A-c\\d]',
          '\\w',
          '\\W',
          '\\s',
          '\\d',
          'É',
          '\\1',
          '\\2',
        ),
        fc.tuple(fc.constantFrom('(', '(', '(?:'), tie('choice')).map(([open, body]) => `${open}${body})`),
      ),
      term: fc.oneof(
        { maxDepth: 3 },
        {
          weight: 6,
          arbitrary: fc
            .tuple(
              tie('atom'),
              fc.constantFrom('', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,}?'),
            )
            .map((parts) => parts.join('')),
        },
        fc.constantFrom('^', '$', '\\b', '\\B'),
        fc
          .tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('choice'))
          .map(([open, body]) => `${open}${body})`),
      ),
      choice: fc
        .array(fc.array(tie('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
        .map((all) => all.map((terms) => terms.join('')).join('|')),
    }));
    const short = choice
      .filter((source) => source.length < 50)
      .map((source) => source.replace(/\((?!\?)/, '(?<n>'));
    const results = expectAgreement(fc.sample(fc.tuple(short, flagSets, texts), { seed: 1, numRuns: 2000 }));
    expect(results.filter((result) => result !== 'SyntaxError').length).to.be.greaterThan(1500);
  });

  it('agree with Node on what is a pattern, among random runs of syntax', () => {
    const pieces = [
      ...'ab0189-,^$|?*+.()[]{}/\\\\\\ckux<>=!',
      '(?<n>',
      '\\k<n>',
      '{1,2}',
      '\\u0061',
      '\\x61',
      '\\u{61}',
      '\n',
    ];
    const sources = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(''));
    const subjects = fc
      .array(fc.constantFrom(...pieces, '\x01', '\0'), { maxLength: 8 })
      .map((parts) => parts.join(''));
    // Node takes two groups of one name, and modifiers such as (?-:a), which are refused here.
    const shared = sources.filter((source) => !/<n>.*\(\?<n>|\(\?-/s.test(source));
    const results = expectAgreement(
      fc.sample(fc.tuple(shared, fc.constantFrom('', 'u', 'g'), subjects), { seed: 2, numRuns: 4000 }),
    );
    expect(results.filter((result) => result === 'SyntaxError').length).to.be.within(1000, 3000);
  });

  it('agree with Node on surrogate pairs and on case', () => {
    const sources = [
      '.',
      '^.$',
      '😀+',
      '[😀-😎]',
      '\\ud83d\\ude00',
      '\\ud83d',
      '[^a]{2}',
      '(?<=.)a',
      '(.)\\1',
      '(?:)',
      '\\w',
      '\\W',
      'k',
      'ſ',
      '[ß]',
      'σ',
      'ı',
      'µ',
      '[а-я]+',
      '(?<=\\1(.))a',
    ];
    const subjects = ['😀', '😀😀a', '\ud83da', 'a\ude00', 'K\u212aſS', 'ẞßΣςıIİμΜ', 'ПРИвет'];
    expectAgreement(
      sources.flatMap((source) =>
        ['g', 'gu', 'gi', 'giu'].flatMap((flags) => subjects.map((text) => [source, flags, text])),
      ),
    );
  });

  it('look like RegExps', () => {
    const body = `class Words extends RegExp {}
      const words = new Words('\\\\w+', 'g');
      return [words instanceof RegExp, words instanceof Words, 'a b'.match(words), Object.prototype.toString.call(/a/), ((plain) => RegExp(plain) === plain)(/a/), Object.keys(/a/), typeof RegExp.$1];`;
    expect(evaluate(body)).to.deep.equal([true, true, ['a', 'b'], '[object RegExp]', true, [], 'undefined']);
  });

  it('run out of gas where they would backtrack for ever', () => {
    for (const expression of [`/(a+)+$/.test('a'.repeat(60) + '!')`, `/a*a*a*b/.test('a'.repeat(1e5))`]) {
      expect(
        run(moduleOf(`return ${expression};`), { gasLimit: 1_000_000 }).error?.code,
        expression,
      ).to.equal('OUT_OF_GAS');
    }
  });

  it('cost the same on every call', () => {
    const source = moduleOf(`return /(?:(é)|b)*$/i.test('É'.repeat(3000));`);
    expect(run(source).gasUsed).to.equal(run(source).gasUsed);
  });
});

describe("jit's regular expressions", () => {
  it('keep a bounded number of places to go back to', () => {
    expect(run(moduleOf(`return /(?:(?:){999999}){999999}/.test('');`)).error).to.include({ code: 'LIMIT' });
    expect(run(moduleOf(`return /(?:a|b)*c/.test('a'.repeat(2e6));`)).error).to.include({ code: 'LIMIT' });
  });

  const refused = [
    ['/\\p{L}/u', /Unicode properties/],
    ['/a/v', /flag v/],
    ['/(/', /not closed/],
    [`/${'('.repeat(65)}${')'.repeat(65)}/`, /deeper than 64/],
  ];
  for (const [literal, reason] of refused) {
    it(`are refused with their line if they cannot be run: ${literal.slice(0, 12)}`, () => {
      const { error } = run(`export default () => 1;\n\nconst unused = () => ${literal};`);
      expect(error.code).to.equal('REJECTED_CODE');
      expect(error.message)
        .to.match(reason)
        .and.match(/:3\b|line 3\b/);
    });
  }
});
