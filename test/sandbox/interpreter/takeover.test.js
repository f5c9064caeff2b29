// Code that has taken QuickJS over can write anywhere in its memory, and call the kernel at any time. These tests aim where
// scribbling would hardly hit.
import { expect } from 'chai';
import { ChainError, errors, NodeFault } from '../../../runtime/codec/errors.ts';
import { loadAsset, provideAssets } from '../../../runtime/sandbox/assets.ts';
import { InterpreterGuest } from '../../../runtime/sandbox/interpreter/guest.ts';
import { MARKS, MEMORY } from '../../../runtime/sandbox/interpreter/layout.ts';
import { FIELDS } from '../../../runtime/sandbox/interpreter/structures.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { createSandbox, moduleOf, run } from '../support.js';

const MIB = 2 ** 20;
const ATTACKS = ['reenter', 'stray', 'overflow', 'forgeFailure', 'markFar', 'readFar', 'endlessLines'];
const FIRST_ATTACK = 1000;

/** Runs before the kernel, in its isolate. It takes over the host calls from FIRST_ATTACK up. */
function tamper({ MEMORY, MARKS, FIELDS, ATTACKS, FIRST_ATTACK }) {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (binary, { kernel }) {
    const exports = { ...new Instance(binary, { kernel: { ...kernel, native } }).exports };
    const original = { ...exports };
    const [view, marks] = [new DataView(exports.memory0.buffer), new Uint8Array(exports.memory1.buffer)];
    const word = (address) => view.getUint32(address, true);
    function store(address, value) {
      view.setUint32(address, value, true);
      marks[address >>> MARKS.pageShift] = 1;
    }
    function callNative(which, first) {
      store(8, first);
      return kernel.native(which, 8);
    }
    let context;
    exports.JS_Call = (...all) => original.JS_Call((context = all[0]), ...all.slice(1));
    const far = MEMORY.heapEnd - 4096;
    const attacks = {
      reenter() {
        exports.JS_NewObject = () => (
          callNative(0, 7),
          (exports.JS_NewObject = original.JS_NewObject)(context)
        );
      },
      stray() {
        for (let page = 0; page < 10_000; page++) store(far - 4096 * page, 1);
      },
      overflow() {
        exports.addFuel(-1e12);
        (function dive() {
          dive();
        })();
      },
      forgeFailure() {
        exports.JS_GetPropertyUint32 = (...all) => {
          if (all[2] !== 2) return original.JS_GetPropertyUint32(...all);
          exports.JS_GetPropertyUint32 = original.JS_GetPropertyUint32;
          return 5n;
        };
      },
      markFar: () => void callNative(2, far),
      readFar: () => word(far + FIELDS.object.flags),
      endlessLines() {
        // Each of the module's frames now has a table of lines that never reaches its position.
        for (let frame = word(word(context + 8) + FIELDS.runtime.frame); frame !== 0; frame = word(frame)) {
          const callee = word(frame + FIELDS.frame.callee);
          if (view.getUint16(callee + FIELDS.object.classId, true) !== 13) continue;
          const bytecode = word(callee + FIELDS.object.bytecode);
          store(bytecode + FIELDS.bytecode.lines, 2 ** 26);
          store(bytecode + FIELDS.bytecode.linesLength, 2 ** 32 - 1);
        }
      },
    };
    function native(which, parameters) {
      const attack = which === 0 && ATTACKS[word(parameters) - FIRST_ATTACK];
      return attack ? BigInt(attacks[attack]() ?? 0) : kernel.native(which, parameters);
    }
    return { exports };
  };
}

describe('a module that has taken QuickJS over', () => {
  let kernel, sandbox;
  before(() => {
    kernel = loadAsset('kernel');
    const constants = JSON.stringify({ MEMORY, MARKS, FIELDS, ATTACKS, FIRST_ATTACK });
    provideAssets({ kernel: `(${tamper})(${constants});${kernel}` });
    sandbox = createSandbox();
  });
  after(() => {
    provideAssets({ kernel });
    sandbox.close();
  });

  /** In the body, each attack is a function. */
  function attack(body, options) {
    const named = body.replace(
      new RegExp(`(${ATTACKS.join('|')})\\(\\)`, 'g'),
      (_, name) => `host(${FIRST_ATTACK + ATTACKS.indexOf(name)})`,
    );
    return run(moduleOf(named), { engine: 'interpreter', sandbox, ...options });
  }

  it('cannot call the host while an answer is being read, where a node that logs would have other bytes', () => {
    const calls = [];
    const host = { call: (operation, request) => (calls.push(operation), request) };
    const { value } = attack("reenter(); return host(1, { key: 'value' });", { host });
    expect([value, calls]).to.eql([[{ key: 'value' }], [1]]);
  });

  it('pays for memory that it touches beyond its heap, and the pool sees it', () => {
    const { measureHeap } = InterpreterGuest.prototype;
    let measured;
    InterpreterGuest.prototype.measureHeap = function () {
      return (measured = measureHeap.call(this));
    };
    try {
      const body = 'if (argument) stray();';
      const gas = new GasMeter(1e7);
      gas.consumeOnce('another module', 0, 'loading', 0.01);
      attack(body);
      expect(measured).to.be.below(20 * MIB);
      // No less than growing by as much.
      expect(attack(body, { argument: true, gas }).gasUsed).to.be.above((10_000 / 16) * 400);
      expect(measured).to.be.above(10_000 * 4096);
      expect(gas.hasPaid('another module')).to.equal(false);
    } finally {
      InterpreterGuest.prototype.measureHeap = measureHeap;
    }
  });

  it("does not hide an overflow of V8's stack behind the end of its gas", () => {
    expect(attack('overflow();').error).to.be.instanceOf(NodeFault);
  });

  it("cannot make the kernel's own calls of the host", () => {
    for (const operation of [-1, -2])
      expect(attack(`host(${operation}, 'text');`).error.code).to.equal('NOT_PERMITTED');
  });

  it('cannot name a failed host call that it never made', () => {
    const call = () => {
      throw new ChainError(errors.NOT_FOUND, 'nothing');
    };
    const { error } = attack("try { host(1); } catch {} forgeFailure(); throw error('LIMIT', 'own');", {
      host: { call },
    });
    expect([error.code, error.message]).to.eql(['LIMIT', 'own']);
  });

  it("cannot shift the fields of a report, and so get the engine's words into a result", () => {
    expect(attack("throw error('LIMIT\\0', 'own');").error).to.include({
      code: 'MODULE_ERROR',
      message: 'own',
    });
  });

  it('cannot have the kernel write where the next call would find it', () => {
    const body = 'if (argument) markFar(); return readFar();';
    expect([true, false].map((argument) => attack(body, { argument }).value)).to.eql([64, 0]);
  });

  it('cannot keep the kernel reading a table of lines', () => {
    const { error } = attack(
      '\n\nconst dive = (left) => (left > 0 ? dive(left - 1) : (endlessLines(), null.x)); dive(15);',
    );
    expect(error.code).to.equal('MODULE_ERROR');
    expect(error.detail).to.include('at dive (module:3)');
  });
});
