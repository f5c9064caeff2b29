import { expect } from 'chai';
import { chainFactory, deployInline, expectRefusal, valueOf } from '../support/modules.js';

const KEEPER = `
  execute: {
    set: (ctx, entries) => entries.forEach(([key, value]) => ctx.store.set(key, value)),
    remove: (ctx, key) => ctx.store.delete(key),
    fill(ctx, count) { for (let index = 0; index < count; index++) storedMap('map').set(ctx, String(index).padStart(4, '0'), index); },
    large: (ctx, size) => ctx.store.set('large', new Uint8Array(size)),
  },
  query: {
    get: (ctx, key) => ctx.store.get(key),
    keys: (ctx, options) => ctx.store.range(options).map(([key]) => key),
    page: (ctx, options) => storedMap('map').page(ctx, options),
  }`;

describe("a module's store", () => {
  const createChain = chainFactory();
  let chain, module;
  beforeEach(async () => {
    chain = await createChain();
    module = await deployInline(chain, 'keeper', KEEPER);
  });

  it('gives back every kind of value as it went in', async () => {
    const value = {
      text: 'é😀',
      big: -(2n ** 200n),
      small: 1n,
      bytes: Uint8Array.of(0, 255),
      list: [null, 1.5, [true]],
      constructor: 1,
    };
    await valueOf(
      module.execute('set', [
        ['é/😀', value],
        ['', 0],
      ]),
    );
    expect([await module.query('get', 'é/😀'), await module.query('get', '')]).to.deep.equal([value, 0]);
    await valueOf(module.execute('remove', 'é/😀'));
    expect(await module.query('get', 'é/😀')).to.equal(undefined);
  });

  it('is out of reach of a module whose name is a prefix of its own, or the reverse', async () => {
    const neighbours = [
      await deployInline(chain, 'keep', KEEPER),
      await deployInline(chain, 'keeper0', KEEPER),
    ];
    await valueOf(module.execute('set', [['secret', 1]]));
    for (const neighbour of neighbours) {
      expect(await neighbour.query('keys')).to.deep.equal([]);
      expect(await neighbour.query('keys', { reverse: true })).to.deep.equal([]);
      expect(await neighbour.query('get', 'er/secret')).to.equal(undefined);
    }
  });

  it('ranges in the order of UTF-8 bytes, within every bound that is given', async () => {
    const keys = ['a', 'b/1', 'b/2', 'b/3', 'c', '\uffff', '😀'];
    await valueOf(
      module.execute(
        'set',
        keys.toReversed().map((key) => [key, 1]),
      ),
    );
    const cases = [
      [undefined, keys],
      [{ prefix: 'b/' }, ['b/1', 'b/2', 'b/3']],
      [{ start: 'b/2', end: 'c' }, ['b/2', 'b/3']],
      [{ prefix: 'b/', after: 'b/1', limit: 1 }, ['b/2']],
      [{ prefix: 'b/', after: 'b/3', reverse: true }, ['b/2', 'b/1']],
      [{ prefix: 'b/', start: 'a', end: 'z' }, ['b/1', 'b/2', 'b/3']],
      [{ start: 'c', end: 'a' }, []],
      [{ limit: 0 }, []],
    ];
    for (const [options, expected] of cases)
      expect(await module.query('keys', options)).to.deep.equal(expected);
  });

  it('ranges past the size of one answer, and pages a map to its end', async () => {
    await valueOf(module.execute('fill', 600));
    expect(await module.query('keys')).to.have.length(600);
    expect((await module.query('keys', { limit: 300, reverse: true })).at(-1)).to.equal('map/0300');
    const first = await module.query('page', { limit: 400 });
    const second = await module.query('page', { after: first.next, limit: 200 });
    expect([first.next, second.entries[0], second.entries.length, second.next]).to.deep.equal([
      '0399',
      ['0400', 400],
      200,
      undefined,
    ]);
    const keysOf = async (options) => {
      const { entries, next } = await module.query('page', { prefix: '012', ...options });
      return [entries.map(([key]) => key), next];
    };
    expect(await keysOf({ limit: 2 })).to.deep.equal([['0120', '0121'], '0121']);
    expect(await keysOf({ after: '0127', limit: 2 })).to.deep.equal([['0128', '0129'], undefined]);
    expect(await keysOf({ after: '0121', reverse: true })).to.deep.equal([['0120'], undefined]);
  });

  it('names the limit that a key or value is over', async () => {
    await valueOf(module.execute('set', [['k'.repeat(512), 1]]));
    await expectRefusal(module.execute('set', [['k'.repeat(513), 1]]), 'LIMIT', /512/);
    await expectRefusal(module.execute('large', 1024 * 1024), 'LIMIT', /1048576/);
    await expectRefusal(module.execute('set', [['key', undefined]]), 'INVALID_ARGUMENT', /delete/);
    await expectRefusal(module.execute('set', [[1, 1]]), 'INVALID_ARGUMENT', /string/);
  });
});
