import { expect } from 'chai';
import fc from 'fast-check';
import { ChainError, defineErrors, NodeFault } from '../../runtime/codec/errors.ts';
import { encodeValue, HandleReference } from '../../runtime/codec/values.ts';
import { Answer, Header, MAILBOX_BYTES, openMailbox, Outcome } from '../../runtime/sandbox/mailbox.ts';
import { Run } from '../../runtime/sandbox/run.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { createSandbox, describeOnEngines, ECHO, moduleOf } from './support.js';

const { CUSTOM } = defineErrors('sandbox-test', { CUSTOM: 2 });
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const throwing = (error) => ({
  call() {
    throw error;
  },
});

describeOnEngines("the guest's codec", ({ run }) => {
  const errorOf = (body, options) => run(moduleOf(body), options).error;

  it("gives back the bytes that the host's codec wrote", () => {
    const leaf = fc.oneof(
      fc.constantFrom(
        null,
        undefined,
        true,
        NaN,
        2 ** 32,
        -(2 ** 31),
        2n ** 63n,
        2n ** 64n,
        -(2n ** 63n) - 1n,
        2n ** 127n,
        'é'.repeat(40_000),
      ),
      fc.integer(),
      fc.double(),
      fc.bigInt(),
      fc.string({ unit: 'grapheme', size: 'medium' }),
      fc.uint8Array({ size: 'medium' }),
      fc.constant(new HandleReference(3, 515)),
    );
    const value = fc.oneof(
      leaf,
      fc.array(leaf, { maxLength: 20 }),
      fc.dictionary(fc.constantFrom('a', 'é', '7', 'toString'), leaf),
    );
    fc.assert(
      fc.property(value, (argument) => {
        const { bytes, error } = run(moduleOf('return host(1, argument)[0]'), { argument });
        expect(error).to.equal(undefined);
        expect(hex(bytes)).to.equal(hex(encodeValue(argument)));
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  for (const [code, value] of [
    ['INVALID_ARGUMENT', 'new Map()'],
    ['INVALID_ARGUMENT', '{ toJSON() {} }'],
    ['INVALID_ARGUMENT', "'\\ud800'"],
    ['INVALID_ARGUMENT', "{ ['__proto__']: 1 }"],
    ['INVALID_ARGUMENT', '{ get x() { return host(1) } }'],
    ['LIMIT', '((a) => (a.push(a), a))([])'],
    ['LIMIT', '(() => { let a = 1; for (let i = 0; i < 60; i++) a = [a, a]; return a })()'],
    ['LIMIT', 'new Uint8Array(3e6)'],
  ]) {
    it(`refuses with ${code}, before the host sees it: ${value}`, () => {
      expect(errorOf(`host(1, ${value})`, { host: throwing(new Error('reached')) }).code).to.equal(code);
    });
  }
});

describeOnEngines('a failed host call', ({ run, evaluate }) => {
  const errorOf = (body, options) => run(moduleOf(body), options).error;
  const host = throwing(new ChainError(CUSTOM, 'refused', 'for the log'));

  it('can be caught, without its detail', () => {
    const seen = evaluate('try { host(1) } catch (e) { return [e.code, e.message, e.stack] }', { host });
    expect(seen).to.deep.equal(['CUSTOM', 'refused', 'Error: refused']);
  });

  it('keeps its kind and message if it is thrown on', () => {
    const error = errorOf("try { host(1) } catch (e) { e.message = 'changed'; throw e }", { host });
    expect(error).to.include({ kind: CUSTOM, message: 'refused' });
  });

  it('cannot be imitated', () => {
    expect(errorOf('try { host(1) } catch (e) { throw Object.create(e) }', { host }).code).to.equal(
      'MODULE_ERROR',
    );
    expect(errorOf("throw error('OUT_OF_GAS', 'no')").code).to.equal('MODULE_ERROR');
  });

  it('is a NodeFault that no module can catch, unless it is a ChainError', () => {
    expect(
      errorOf('try { host(1) } catch {} return 1', { host: throwing(new TypeError('bug')) }),
    ).to.be.instanceOf(NodeFault);
  });
});

describeOnEngines('a run inside a host call', ({ run }) => {
  const errorOf = (body, options) => run(moduleOf(body), options).error;
  const sandbox = createSandbox();
  after(() => sandbox.close());
  const calling = (body) => ({
    call() {
      const { bytes, error } = run(moduleOf(body), { sandbox });
      if (error) throw error;
      return bytes;
    },
  });

  it('has the stack that its caller left', () => {
    const callee = moduleOf('const f = (n) => (n === 0 ? 0 : 1 + f(n - 1)); f(argument)');
    /** How deep the callee can go, on top of this many frames. */
    function roomFrom(depth) {
      let [fits, fails] = [0, 2 ** 14];
      function call(_operation, request) {
        while (fails - fits > 1) {
          const argument = (fits + fails) >> 1;
          if (run(callee, { sandbox, argument }).error?.code === 'LIMIT') fails = argument;
          else fits = argument;
        }
        return request;
      }
      expect(
        errorOf(`const f = (n) => n ? f(n - 1) : host(1); f(${depth})`, { sandbox, host: { call } }),
      ).to.equal(undefined);
      return fits;
    }
    expect(roomFrom(0) - roomFrom(280)).to.be.closeTo(280, 30);
  });

  it('has the memory that its caller left', () => {
    const host = calling('new Uint8Array(2e8)');
    const after = (bytes) => errorOf(`new Uint8Array(${bytes}); host(1)`, { sandbox, host });
    expect([after(0)?.code, after(1e8)?.code]).to.deep.equal([undefined, 'LIMIT']);
  });
});

describeOnEngines('console', ({ run }) => {
  it('costs the same whether or not the host listens', () => {
    const lines = [];
    const source = moduleOf(
      "console.log('a', { b: [1n, 'c'] }, new Map([[1, 2]])); host(1); console.log(2); throw 1",
    );
    const heard = run(source, { host: { ...ECHO, log: (line) => lines.push(line) } });
    expect(lines).to.deep.equal(['a { b: [ 1n, "c" ] } Map(1) { 1 => 2 }', '2']);
    expect(heard.gasUsed).to.equal(run(source).gasUsed);
  });
});

describe('a guest that is taken over', () => {
  function runRaw(behave) {
    const guest = {
      ...openMailbox(new SharedArrayBuffer(MAILBOX_BYTES)),
      describeLine: () => '',
      run: () => behave(guest),
    };
    const gas = new GasMeter(1000);
    gas.consume(400, 'earlier work');
    try {
      new Run(guest, ECHO, gas, { memory: 100, stack: 0 }).execute(Uint8Array.of(0));
      return { gas };
    } catch (error) {
      return { gas, error };
    }
  }

  for (const [place, value] of [
    ['gas', 601],
    ['gas', NaN],
    ['gas', -1],
    ['memory', 101],
    ['length', 2 ** 31],
    ['length', 0.5],
  ]) {
    it(`is a NodeFault, and gains no gas, if it reports ${value} as its ${place}`, () => {
      const { gas, error } = runRaw(({ header }) => ((header[Header[place]] = value), Outcome.returned));
      expect(error).to.be.instanceOf(NodeFault);
      expect(gas.used).to.be.at.least(400);
    });
  }

  it('is a NodeFault if it asks for an operation that is no whole number', () => {
    for (const operation of [0.5, NaN, Infinity]) {
      const { error } = runRaw((guest) => (guest.serve(operation), Outcome.returned));
      expect(error, `${operation}`).to.be.instanceOf(NodeFault);
    }
  });

  it('gets no more answers once its gas is gone, and cannot claim success', () => {
    let answered = 0;
    const { error } = runRaw((guest) => {
      for (let calls = 0; calls < 1000; calls++) if (guest.serve(1) === Answer.value) answered++;
      return Outcome.returned;
    });
    expect(answered).to.be.within(1, 100);
    expect(error.code).to.equal('OUT_OF_GAS');
  });
});
