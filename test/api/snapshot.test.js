import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { portcullisTypes } from 'portcullis/client';
import { scratchFolder } from '../support/scratch.js';
import { brokenPromises, currentFacts, FIRST_RELEASE, promisedFacts } from './facts.js';
import { factsOfFiles } from './types.js';

describe('the public API', function () {
  this.timeout(300_000);
  let current;
  before(async () => {
    current = await currentFacts();
  });

  it('still has all that release 0.1.0 promised', () => {
    const promised = promisedFacts(FIRST_RELEASE);
    // git show 8dfe253:test/api/snapshot.txt | sha256sum
    const hash = createHash('sha256')
      .update(`${promised.join('\n')}\n`)
      .digest('hex');
    expect(hash).to.equal('40dcf57e0f3aaa52dc06e94601a9669b07ead0f14b5f60a8d3c6e83575bbbc78');
    expect(brokenPromises(promised, current).join('\n')).to.equal('');
  });

  it('still has all that its snapshot promises', () => {
    const promised = promisedFacts();
    expect(promised).to.include('testing.TestChain.height: bigint');
    expect(brokenPromises(promised, current).join('\n')).to.equal('');
  });

  it("has each of the chain's own messages, with its response, in the registry for CosmJS", () => {
    const own = current.flatMap((fact) => /^message (\/portcullis\..+)/.exec(fact)?.[1] ?? []);
    const expected = own.flatMap((typeUrl) => [typeUrl, `${typeUrl}Response`]);
    expect(portcullisTypes.map(([typeUrl]) => typeUrl)).to.have.members(expected);
  });

  it("has each name of the SDK in the SDK's reference, and each call that the reference shows", () => {
    const page = readFileSync(new URL('../../docs/authors/sdk.md', import.meta.url), 'utf8');
    const code = page.match(/```[^]*?```|`[^`]+`/g).join(' ');
    const places = current.filter((fact) => fact.startsWith('sdk.')).map((fact) => fact.split(':')[0]);
    const names = new Set(places.join(' ').match(/(?<=\.)\w+/g));
    expect([...names.difference(new Set(code.match(/\w+/g)))]).to.eql([]);
    expect([...new Set(code.match(/(?<!new )\b\w+(?=\()/g)).difference(names)]).to.eql([]);
  });
});

describe('a snapshot of types', () => {
  const FIRST = `
    interface Limits { uses: number }
    export interface Options { name: string; limits?: Limits }
    export interface Result { gas: bigint; step: 'open' | 'close' }
    export declare class Chain { 
      run(options: Options): Result;
      /** @internal */
      peek(): void;
    }`;
  const folder = scratchFolder();
  function factsOf(text) {
    writeFileSync(join(folder, 'index.ts'), text);
    return factsOfFiles({ entry: join(folder, 'index.ts') }, { strict: true, noLib: true, types: [] });
  }

  for (const [change, from, to, isKept] of [
    ['a new export', /$/, 'export const more = 1;', true],
    ['a new option', 'name: string', 'name: string; more?: 1', true],
    ['a new part of a result', 'gas: bigint', 'gas: bigint; more: 1', true],
    ['a new optional parameter', 'options: Options', 'options: Options, more?: 1', true],
    ['a change that no user can see', /Limits|peek/g, '$&Renamed', true],
    ['an optional tag on a string', 'name: string', 'name: string & { tag?: 1 }', true],
    ['a required tag on a string', 'name: string', 'name: string & { tag: 1 }', false],
    ['a lost export', 'export interface Result', 'interface Result', false],
    ['a renamed method', 'run', 'execute', false],
    ['another type, deep inside', 'uses: number', 'uses: bigint', false],
    ['a lost choice', " | 'close'", '', false],
    ['a new required option', 'name: string', 'name: string; more: 1', false],
    ['a new required parameter', 'options: Options', 'options: Options, more: 1', false],
    ['a result that may be missing', 'gas: bigint', 'gas?: bigint', false],
  ]) {
    it(`${isKept ? 'holds after' : 'is broken by'} ${change}`, () => {
      const broken = brokenPromises(factsOf(FIRST), factsOf(FIRST.replace(from, to)));
      expect(broken.length === 0, broken.join('\n')).to.equal(isKept);
    });
  }
});
