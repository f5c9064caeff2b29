import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';
import { deployInline, expectRefusal, moduleSource, valueOf } from '../support/modules.js';
import { scratchFolder } from '../support/scratch.js';

const reasonOf = (pending) =>
  pending.then(
    () => 'accepted',
    ({ message }) => message,
  );
const build = (body, preamble) =>
  reasonOf(bundleModule({ source: moduleSource(`flows: { *run(flow, args) {\n${body} } }`, preamble) }));

describe('building a module', () => {
  it('adds the flows library only if it has flows', async () => {
    const codeOf = (members) => bundleModule({ source: moduleSource(members) });
    const without = await codeOf(`execute: { run: () => 'cash flows' }`);
    expect([without.includes('portcullis.flows'), without.length < 300]).to.eql([false, true]);
    const code = await codeOf('flows: { *run() {} }');
    expect([code.includes('portcullis.flows'), code.includes('/sdk/'), code.length < 8000]).to.eql([
      true,
      false,
      true,
    ]);
  });

  it('finds flows in a file that the module imports', async () => {
    const directory = scratchFolder();
    writeFileSync(join(directory, 'parts.ts'), '\ufeffexport const parts = {\r\n flows: { *inFile() {} } };');
    const source = `import { parts } from './parts.ts'; export default { ...parts };`;
    expect(await bundleModule({ source, directory }))
      .to.include('inFile')
      .and.to.include('portcullis.flows');
  });

  it('refuses a step that changes what is outside it', async () => {
    for (const change of [
      'total = 1',
      'total++',
      '[total] = [1]',
      'seen.push(1)',
      'args.a.b = 1',
      'delete args.a',
      'Object.assign(args, {})',
      'shared = 1',
    ]) {
      const body = `let total = 0; const seen = []; yield* flow.step(() => { ${change}; }); return [total, seen, shared];`;
      expect(await build(body, 'let shared;'), change).to.match(
        /^module.ts:6: a step changes \w+, which is outside it/,
      );
    }
    expect(
      await build('let kept; const keep = (ctx) => { kept = ctx; }; yield* flow.step(keep); kept.emit("x");'),
    ).to.match(/a step changes kept/);
  });

  it("takes changes to a step's own variables, to the store, and by the generator", async () => {
    const body = `const seen = [], map = storedMap('m'); let total = 0;
      total += yield* flow.step((ctx) => { const own = [...seen]; own.push(1); map.set(ctx, 'a', 1); ctx.store.set('b', total); return own.length; });
      seen.push(total);`;
    expect(await build(body)).to.equal('accepted');
  });

  it('refuses a step without yield*, in a flow or in its helper', async () => {
    for (const step of ['flow.sleep(1n);', 'yield flow.sleep(1n);', 'return flow.sleep(1n);']) {
      expect(await build(step)).to.equal('module.ts:6: flow.sleep(…) must follow yield*');
      const helper = `function* pay(coin, given) { yield* given.step(() => coin); ${step.replace('flow', 'given')} }`;
      expect(await build('yield* pay(1, flow);', helper)).to.match(
        /^module.ts:\d: flow.sleep\(…\) must follow/,
      );
    }
  });

  it("takes a step that is yielded later, and another generator's methods of the same names", async () => {
    const body = `const later = flow.sleep(1n); yield* later; args.step();
      return [...(function* (reader) { reader.step(); yield reader.read(); })(args), ...lines(args)];`;
    expect(await build(body, 'function* lines(file) { yield file.read(); }')).to.equal('accepted');
  });

  it('refuses a helper that is called without yield*, and an async flow', async () => {
    const helper = 'function* pay(flow) { yield* flow.sleep(1n); }';
    for (const call of ['pay(flow);', 'return pay(flow);'])
      expect(await build(call, helper)).to.match(/^module.ts:6: this calls a generator without yield\*/);
    const source = moduleSource('flows: { async *run() {} }');
    expect(await reasonOf(bundleModule({ source }))).to.match(/async is not available/);
  });
});

for (const engine of ENGINE_NAMES) {
  describe(`a module with flows on ${engine}`, () => {
    let chain;
    before(async () => (chain = await TestChain.create({ engine })));
    after(() => chain.close());

    it('is refused if a flow could never run', async () => {
      const twice = deployInline(chain, 'a', 'flows: { *run() {} }, execute: { run() {} }');
      expect(await reasonOf(twice)).to.match(/run in flows has the name of a method/);
      const bare = chain.deploy({ name: 'a', code: 'export default { flows: { *run() {} } };' });
      expect(await reasonOf(bare)).to.match(/has flows but not their library/);
    });

    it("sees none of a step's changes to its heap, the first time or on replay, and keeps its stacks", async () => {
      const members = `flows: {
        plain() {},
        *hidden(flow) {
          const seen = [];
          const add = (item) => seen.push(item);
          yield* flow.step(() => add(1));
          const first = yield* flow.step(() => seen.length);
          yield* flow.sleep(1n);
          return [first, seen.length];
        },
        *broken(flow) {
          yield* flow.step(() => { throw new Error('here'); });
        },
      }`;
      const module = await deployInline(chain, 'b', members);
      await expectRefusal(module.execute('plain'), 'MODULE_ERROR', /a flow must be a generator/);
      await expectRefusal(module.execute('broken'), 'MODULE_ERROR', /^here\n +at module.ts:16$/);
      const id = await valueOf(module.execute('hidden'));
      await chain.nextBlock();
      expect(module.flow(id).result).to.eql([0, 0]);
    });
  });
}
