import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'chai';
import { buildBinary, requirePinned } from '../../../runtime/sandbox/interpreter/binary.ts';
import { pinImports } from '../../../runtime/sandbox/interpreter/instrumenter/hooks.ts';
import { addMeter } from '../../../runtime/sandbox/interpreter/instrumenter/index.ts';
import { fuelFor } from '../../../runtime/sandbox/interpreter/instrumenter/weights.ts';
import { MARKS, MEMORY } from '../../../runtime/sandbox/interpreter/layout.ts';
import { addRoutine, code } from '../../../runtime/sandbox/interpreter/wasm/assemble.ts';
import { decodeModule } from '../../../runtime/sandbox/interpreter/wasm/decode.ts';
import { encodeModule } from '../../../runtime/sandbox/interpreter/wasm/encode.ts';
import { rewrite } from '../../../runtime/sandbox/interpreter/wasm/module.ts';

const PAGE = 1 << MARKS.pageShift;
const ORIGINAL = readFileSync(createRequire(import.meta.url).resolve('quickjs-wasi/quickjs.wasm'));

function instantiate(module) {
  let pages = 18;
  const own = { heapPages: () => pages, growHeap: (more) => (pages += more) - more };
  const kernel = new Proxy(own, { get: (_, name) => own[name] ?? (() => 0) });
  return new WebAssembly.Instance(new WebAssembly.Module(encodeModule(module)), { kernel }).exports;
}

/** A metered module whose one export, `run`, is what `write` gives. */
function metered(type, write, { fuel = 1e6, depth = 1e5 } = {}) {
  const module = { routines: [], table: [], memories: [], globals: [], exports: new Map(), data: [] };
  module.exports.set(
    'run',
    addRoutine(module, type, (exit) => write(exit, module)),
  );
  addMeter(module);
  const exports = instantiate(module);
  exports.begin(depth, 0);
  exports.addFuel(fuel);
  return exports;
}

describe("the interpreter's binary", () => {
  it('is built to its pinned hash, and reaches nothing but the kernel', () => {
    const binary = buildBinary();
    requirePinned('instrumented', binary);
    const imports = WebAssembly.Module.imports(new WebAssembly.Module(binary));
    expect(imports.map(({ module, name }) => `${module}.${name}`)).to.have.members(
      'wordError noteError refuseAsync native checkImport heapPages growHeap leaveFunction'
        .split(' ')
        .map((name) => `kernel.${name}`),
    );
  });

  it('is refused if one bit of it differs', () => {
    const changed = Buffer.from(ORIGINAL);
    changed[changed.length >> 1] ^= 1;
    expect(() => requirePinned('original', changed)).to.throw(/has the SHA-256/);
  });

  it('is refused if it has an instruction that has no price', () => {
    // A type, a function of that type, and its body: `try`.
    const module = '0061736d01000000' + '010401600000' + '03020100' + '0a0701050006400b0b';
    expect(() => decodeModule(Buffer.from(module, 'hex'))).to.throw(/unknown instruction 6/);
  });
});

describe('the meter, on all of QuickJS', () => {
  const SCRIPTS = [
    'let sum = 0; for (let i = 0; i < 3000; i++) sum = (sum * 31 + i) % 1000003;',
    'JSON.parse(JSON.stringify(Array.from({ length: 200 }, (_, id) => ({ id, text: "é" + id / 7 }))))',
    '(7n ** 900n % 10n ** 200n).toString()',
    '/(a|b)*c/.test("ab".repeat(60)); "a,b".repeat(200).split(",").sort()',
    'function* count(n) { if (n > 0) { yield n; yield* count(n - 1); } } new Set(count(60));',
    'for (let i = 0; i < 50; i++) try { null.x } catch {}',
  ];

  /** The fuel for each script. */
  function fuelOf(prepare, spent) {
    const module = decodeModule(ORIGINAL);
    const names = [
      '_initialize',
      'malloc',
      'JS_NewRuntime',
      'JS_NewContext',
      'JS_Eval',
      'JS_SetMaxStackSize',
    ];
    module.exports = new Map(names.map((name) => [name, module.exports.get(name)]));
    pinImports(module);
    prepare(module);
    const api = instantiate(module);
    api.begin?.(1e6, 0);
    api.addFuel?.(1e12);
    api._initialize();
    const runtime = api.JS_NewRuntime();
    api.JS_SetMaxStackSize(runtime, 0);
    const context = api.JS_NewContext(runtime);
    return SCRIPTS.map((script) => {
      const text = Buffer.from(`{${script}}\0`);
      const address = api.malloc(text.length);
      new Uint8Array(api.memory0.buffer).set(text, address);
      const before = spent(api);
      expect(
        api.JS_Eval(context, address, text.length - 1, address + text.length - 1, 0) >> 32n,
      ).not.to.equal(6n);
      return spent(api) - before;
    });
  }

  /** The plain way: before anything that may branch, add up what has run since the last. */
  function countPlainly(module) {
    module.memories = [256];
    module.globals.push({ type: 'i64', initial: 0 });
    const add = (fuel) => code`global.get 1 i64.const ${fuel} i64.add global.set 1`;
    function count(list = []) {
      let fuel = 0;
      const counted = list.flatMap((instruction) => {
        fuel += fuelFor(instruction);
        if (instruction.body === undefined && instruction.targets === undefined) return instruction;
        instruction.body &&= count(instruction.body);
        instruction.otherwise &&= count(instruction.otherwise);
        return [...add([fuel, (fuel = 0)][0]), instruction];
      });
      return [...counted, ...add(fuel)];
    }
    for (const { block } of module.routines) {
      rewrite(block, ({ name }) => (name === 'memory.size' ? code`i32.const 18` : undefined));
      block.body = count(block.body);
    }
    // The heap starts where it does under the meter.
    const grown = module.globals.push({ type: 'i32', initial: 18 }) - 1;
    const grow = addRoutine(
      module,
      'i32 -> i32',
      () => code`global.get ${grown} global.get ${grown} local.get 0 i32.add global.set ${grown}`,
    );
    for (const { block } of module.routines)
      rewrite(block, ({ name }) => (name === 'memory.grow' ? code`call ${grow}` : undefined));
  }

  it('charges for every instruction that runs, and little more', () => {
    const exact = fuelOf(countPlainly, ({ global1 }) => Number(global1.value));
    const charged = fuelOf(addMeter, ({ addFuel }) => -addFuel(0));
    for (const [index, script] of SCRIPTS.entries())
      expect(charged[index] / exact[index], script).to.be.within(1, 1.4);
  });
});

describe('the meter, on code that QuickJS does not have', () => {
  const table = (...targets) => ({ name: 'br_table', targets });
  const loopBy = (branch) => {
    const loop = code`loop end`[0];
    loop.body = [...code`i32.const 0`, branch(loop)];
    return [loop];
  };

  for (const [name, write] of Object.entries({
    'a loop': () => code`loop $again br $again end`,
    'a loop with a condition': () => code`loop $again i32.const 1 br_if $again end`,
    'a loop through a table': () => loopBy((loop) => table(loop, loop)),
  })) {
    it(`stops ${name}`, () => {
      const api = metered('->', write);
      expect(api.run).to.throw(WebAssembly.RuntimeError);
      expect(api.addFuel(0)).to.be.within(-100, -1);
    });
  }

  /** It calls itself twice for each level that is left. */
  function fork(module, isIndirect) {
    const routine = addRoutine(module, 'i32 ->', () => []);
    module.table.push(...(isIndirect ? [routine] : []));
    const call = () =>
      isIndirect
        ? code`i32.const 1 ${{ name: 'call_indirect', signature: routine.signature }}`
        : code`call ${routine}`;
    const descend = () => code`local.get 0 i32.const 1 i32.sub ${call()}`;
    routine.block.body = code`local.get 0 if ${descend()} ${descend()} end`;
    return code`local.get 0 call ${routine}`;
  }

  for (const isIndirect of [false, true]) {
    const how = isIndirect ? 'through the table' : 'by name';
    it(`stops a recursion ${how} that has no loop`, () => {
      const api = metered('i32 ->', (_, module) => fork(module, isIndirect));
      expect(() => api.run(60)).to.throw(WebAssembly.RuntimeError);
      expect(api.addFuel(0)).to.be.within(-200, -1);
    });

    it(`stops a recursion ${how} before the native stack does`, () => {
      const api = metered('i32 ->', (_, module) => fork(module, isIndirect));
      expect(() => api.run(1e9)).to.throw(WebAssembly.RuntimeError);
      expect(api.addDepth(0)).to.be.below(0);
    });
  }

  it("stops QuickJS's own stack at its end", () => {
    const api = metered('i32 ->', () => code`global.get 0 local.get 0 i32.sub global.set 0`);
    api.run(MEMORY.end - MEMORY.stackStart);
    expect(() => api.run(1)).to.throw(WebAssembly.RuntimeError);
  });

  for (const name of ['memory.copy', 'memory.fill']) {
    it(`charges ${name} by its length, before it writes`, () => {
      const api = metered('i32 ->', () => code`i32.const 8 i32.const 7 local.get 0 ${{ name }}`);
      new Uint8Array(api.memory0.buffer)[7] = 7;
      expect(() => api.run(2e6)).to.throw(WebAssembly.RuntimeError);
      expect(new Uint8Array(api.memory0.buffer)[8]).to.equal(0);
    });
  }

  it('gives every NaN that it computes the same bits', () => {
    for (const name of ['add', 'sub', 'mul', 'div', 'min', 'max']) {
      const operation = { name: `f64.${name}` };
      const { run } = metered(
        'i64 i64 -> i64',
        () =>
          code`local.get 0 f64.reinterpret_i64 local.get 1 f64.reinterpret_i64 ${operation} i64.reinterpret_f64`,
      );
      expect(run(-1n, 0x7ff0000000000123n), name).to.equal(0x7ff8000000000000n);
    }
  });

  it('puts back every write, wherever it went', () => {
    const writes = [0, 248, 249, 5000].map(
      (offset) => () => code`local.get 0 i64.const -1 i64.store ${offset}`,
    );
    for (const write of [...writes, () => code`local.get 0 i32.const 9 i32.const 5001 memory.fill`]) {
      const api = metered('i32 ->', write);
      const bytes = Buffer.from(api.memory0.buffer);
      for (const address of [0, PAGE - 1, 3 * PAGE - 905, MEMORY.heapEnd - 1, MEMORY.end - 5008]) {
        const around = bytes.subarray(address, address + 2 * PAGE);
        api.run(address);
        expect(around.some(Boolean)).to.equal(true);
        api.restore(2 * PAGE, 2 * PAGE);
        expect(around.some(Boolean), `${address}`).to.equal(false);
      }
    }
  });

  // Each is given two addresses on different pages, and zero. A store on a page that is marked already makes no mark.
  const store = (offset = 0) => code`local.get 0 i64.const -1 i64.store ${offset}`;
  const move = () => code`local.get 1 local.set 0`;
  for (const [name, write] of Object.entries({
    'its address has changed': () => code`${store()} ${move()} ${store()}`,
    'its address has changed in a branch': () => code`${store()} local.get 1 if ${move()} end ${store()}`,
    'its address has changed on the way out of a block': () =>
      code`${store()} block $out ${move()} local.get 1 br_if $out ${store()} end ${store()}`,
    'its address changes later in a loop': () =>
      code`${store()} loop $again ${store()} local.get 0 local.get 1 i32.ne ${move()} br_if $again end`,
    'the first took an older address': () => code`local.get 0 ${move()} i64.const -1 i64.store 0 ${store()}`,
    'the first took an address from before a branch': () =>
      code`local.get 0 local.get 1 if ${move()} end i64.const -1 i64.store 0 ${store()}`,
    'the first was in a branch not taken': () => code`local.get 2 if ${store()} end ${store(8)}`,
    'the first was jumped over': () => code`block $out local.get 1 br_if $out ${store()} end ${store(8)}`,
    'the first was far from its address': () => code`${store(2 * PAGE)} ${store()}`,
    'it is far from its address': () => code`${store()} ${store(2 * PAGE)}`,
  })) {
    it(`puts back a second write by the same local when ${name}`, () => {
      const api = metered('i32 i32 i32 ->', write);
      const bytes = Buffer.from(api.memory0.buffer, 0, 12 * PAGE);
      api.run(PAGE, 8 * PAGE, 0);
      expect(bytes.some(Boolean)).to.equal(true);
      api.restore(0, 12 * PAGE);
      expect(bytes.some(Boolean)).to.equal(false);
    });
  }
});
