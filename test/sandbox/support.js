import { GasMeter } from '../../runtime/store/gas.ts';
import { decodeValue, encodeValue } from '../../runtime/codec/values.ts';
import { Sandbox } from '../../runtime/sandbox/sandbox.ts';
import { ENGINE_NAMES } from '../../runtime/sandbox/types.ts';

/** A library that calls a module's default export with the request, and lets it reach the kernel. */
export const LIBRARY = `
export default (kernel) => {
  class Handle {
    #reference;
    constructor(reference) { this.#reference = reference; }
    static read(value) { return #reference in value ? value.#reference : undefined; }
  }
  return {
    sdk: { host: (operation, ...rest) => kernel.call(operation, ...rest), error: kernel.error },
    reachable: [Handle],
    enter: (main, request) => main(request),
    toHandle: (kind, index) => new Handle(kind * 65536 + index),
    fromHandle: Handle.read,
  };
};`;

/** Answers each host call with its own parameters. */
export const ECHO = { call: (_operation, request) => request };

let shared;

export function createSandbox(options) {
  return new Sandbox({ library: LIBRARY, ...options });
}

/** Runs a module whose default export is a function. Gives `{ value, bytes, gasUsed }` or `{ error, gasUsed }`. */
export function run(source, options = {}) {
  const { argument, host = ECHO, gasLimit = 20_000_000, sandbox, owner = 'test', engine = 'jit' } = options;
  const runner = sandbox ?? (shared ??= createSandbox({ poolSize: 4 }));
  const gas = options.gas ?? new GasMeter(gasLimit);
  try {
    const bytes = runner.run(
      { owner, engine, hash: source, source: () => source, isOfFirstRelease: options.isOfFirstRelease },
      encodeValue(argument),
      host,
      gas,
    );
    return { value: decodeValue(bytes), bytes, gasUsed: gas.used };
  } catch (error) {
    return { error, gasUsed: gas.used };
  }
}

/** A module made of one function body. */
export function moduleOf(body) {
  return `import { host, error } from 'portcullis/sdk'; export default (argument) => { ${body}\n};`;
}

/** The value that a function body returns in the sandbox. A failure is thrown. */
export function evaluate(body, options) {
  const { value, error } = run(moduleOf(body), options);
  if (error) throw error;
  return value;
}

/** A suite for each engine. `define` gets the engine's name, and a `run` and an `evaluate` that use it. */
export function describeOnEngines(title, define) {
  for (const engine of ENGINE_NAMES) {
    const on = (work) => (source, options) => work(source, { engine, ...options });
    describe(`${title}, on ${engine}`, () => define({ engine, run: on(run), evaluate: on(evaluate) }));
  }
}
