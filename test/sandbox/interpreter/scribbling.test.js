// A bug in QuickJS could write anything anywhere in its memory. These tests do that for it, in the middle of a call.
import { expect } from 'chai';
import { ChainError } from '../../../runtime/codec/errors.ts';
import { loadAsset, provideAssets } from '../../../runtime/sandbox/assets.ts';
import { MARKS, MEMORY } from '../../../runtime/sandbox/interpreter/layout.ts';
import { createSandbox, run } from '../support.js';

const SEEDS = Number(process.env.PORTCULLIS_SCRIBBLES ?? 200);
const GAS_LIMIT = 100_000;
const [CHECKSUM, FIRST_SEED] = [999, 1000];

/** Runs before the kernel, in its isolate. It takes over the host calls from CHECKSUM up. */
function tamper({ MEMORY, MARKS, CHECKSUM }) {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (binary, { kernel }) {
    let words, marks;
    function scribble(seed) {
      const random = (bound) =>
        (seed = (Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + 0x297a2d39) >>> 0) % bound;
      const [data, heapEnd] = [MEMORY.data / 4, kernel.heapPages() * 16384];
      const places = [
        () => data + random(heapEnd - data),
        () => words.length - 1 - random(1000),
        () => random(words.length),
      ];
      const values = [
        () => random(2 ** 32),
        () => random(64),
        () => words[places[0]()],
        () => 4 * places[0](),
        (old) => old ^ (1 << random(32)),
      ];
      for (let left = 1 << random(12); left > 0; left--) {
        const at = places[[0, 0, 0, 0, 0, 0, 0, 2, 1][random(seed & 1 ? 9 : 8)]]();
        words[at] = values[random(values.length)](words[at]);
        // As a store of QuickJS's own would.
        marks[at >>> (MARKS.pageShift - 2)] = 1;
      }
      return 0;
    }
    function checksum() {
      let sum = 0;
      for (let at = 0; at < words.length; at++) sum = (Math.imul(sum, 31) + words[at]) | 0;
      return sum >>> 1;
    }
    function native(which, parameters) {
      const operation = which === 0 ? (words[parameters >>> 2] ?? 0) : 0;
      if (operation < CHECKSUM || operation > 1e7) return kernel.native(which, parameters);
      return BigInt(operation === CHECKSUM ? checksum() : scribble(operation));
    }
    const instance = new Instance(binary, { kernel: { ...kernel, native } });
    [words, marks] = [
      new Uint32Array(instance.exports.memory0.buffer),
      new Uint8Array(instance.exports.memory1.buffer),
    ];
    return instance;
  };
}

const SOURCE = `import { host } from 'portcullis/sdk';
const table = new Map(Array.from({ length: 300 }, (_, id) => ['k' + id, { id, amount: 10n ** BigInt(id % 40) }]));
class Counter { #count = 0; *steps(to) { while (this.#count < to) yield this.#count++; } }
const ABUSES = {
  grow() { for (const kept = []; ; ) kept.push(new Uint8Array(1e5).fill(7), { kept }); },
  dive() { const dive = (list) => list.map(dive); const loop = []; loop.push(loop); dive(loop); },
  edit: (text) => [table.clear(), text.toUpperCase(), new TextEncoder().encode(text)],
};
export default ({ operation, abuse, text }) => {
  if (abuse !== undefined) return ABUSES[abuse](text);
  const first = host(operation);
  if (operation === ${CHECKSUM}) return first;
  const rows = [...table].filter(([key]) => /k\\d*7$/.test(key)).sort(([a], [b]) => (a < b ? 1 : -1));
  console.log(rows[0], new Date(0).toISOString());
  let failure;
  try { host(2); } catch (error) { failure = error; }
  try { null.field; } catch (error) { rows.push(error.message); }
  const echoed = host(1, rows, new TextDecoder().decode(Uint8Array.of(65, 255)), [...new Counter().steps(20)]);
  if (operation % 5 === 0) throw failure;
  return JSON.parse(JSON.stringify(echoed, (_, value) => (typeof value === 'bigint' ? String(value) : value)));
};`;

describe("scribbling on the interpreter's memory", () => {
  let kernel, warm, cold;
  before(() => {
    kernel = loadAsset('kernel');
    provideAssets({ kernel: `(${tamper})(${JSON.stringify({ MEMORY, MARKS, CHECKSUM })});${kernel}` });
    [warm, cold] = [createSandbox(), createSandbox({ freshIsolates: true })];
  });
  after(() => {
    provideAssets({ kernel });
    [warm, cold].forEach((sandbox) => sandbox.close());
  });

  /** All that a chain would record, and the host calls on the way. */
  function outcomeOf(sandbox, argument, { gasLimit = GAS_LIMIT, profile } = {}) {
    const calls = [];
    function call(operation, request) {
      calls.push([operation, Buffer.from(request).toString('hex')]);
      if (operation !== 1)
        throw new ChainError({ code: 'NOT_FOUND', codespace: 'test', number: 1 }, 'nothing');
      return Buffer.from('93c3a26f6bcb3ff8000000000000', 'hex');
    }
    const options = { engine: 'interpreter', sandbox, argument, gasLimit, host: { call, log() {}, profile } };
    const { bytes, error, gasUsed } = run(SOURCE, options);
    if (error !== undefined)
      expect(error, `${argument.operation}: ${error.message}`).to.be.instanceOf(ChainError);
    return { bytes, code: error?.code, message: error?.message, gasUsed, calls };
  }

  it('gives the same result each time, under the meter, and never a fault of the node', function () {
    this.timeout(SEEDS * 500);
    const honest = outcomeOf(warm, { operation: 1 });
    expect(honest.code).to.equal(undefined);
    const endings = new Set();
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const outcome = outcomeOf(warm, { operation: seed });
      expect(outcomeOf(warm, { operation: seed }, { profile() {} }), `seed ${seed}`).to.eql(outcome);
      if (seed % 8 === 0) expect(outcomeOf(cold, { operation: seed }), `seed ${seed}`).to.eql(outcome);
      expect(outcomeOf(warm, { operation: 1 }), `after seed ${seed}`).to.eql(honest);
      endings.add(/error of its own/.test(outcome.message) ? 'a crash' : outcome.code);
    }
    // The damage was real, and of several kinds.
    expect([...endings]).to.include.members([undefined, 'a crash', 'OUT_OF_GAS', 'MODULE_ERROR']);
  });

  it('leaves no byte of it for the next call, and nor does any other ending', () => {
    const checksum = (sandbox) => outcomeOf(sandbox, { operation: CHECKSUM }).bytes;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + 40; seed++) outcomeOf(warm, { operation: seed });
    const endings = ['grow', 'dive', 'edit'].map(
      (abuse) => outcomeOf(warm, { abuse, text: 'é'.repeat(50_000) }, { gasLimit: 500_000 }).code,
    );
    expect(endings).to.eql(['OUT_OF_GAS', 'LIMIT', undefined]);
    expect(checksum(warm)).to.eql(checksum(cold));
  });
});
