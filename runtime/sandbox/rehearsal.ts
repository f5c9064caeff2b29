// A call of Portcullis's own, in an isolate that is then thrown away. Later isolates start with the bytecode that it needed.
import { ChainError } from '../codec/errors.ts';
import { encodeValue } from '../codec/values.ts';
import { GasMeter } from '../store/gas.ts';
import { WHOLE, type Engine, type Guest } from './engine.ts';
import { encodeRequest } from './request.ts';
import { Run } from './run.ts';
import type { EngineName, Host } from './types.ts';

/** What most modules do. Bytecode that goes unused makes every isolate slower to start. */
const SOURCE = `export default {
  execute: {
    run(ctx, { key, amount }) {
      ctx.store.set(\`a/\${key}\`, { amount: amount + (ctx.store.get(key) ?? 1n) });
      return [key.length];
    },
  },
};`;
const GAS = 1_000_000;
const HOST: Host = { call: () => encodeValue(undefined) };

function call(guest: Guest, name: EngineName, gas: GasMeter): void {
  try {
    new Run(guest, HOST, gas, WHOLE, name).execute(
      encodeRequest('execute', 'run', '', encodeValue({ key: 'a', amount: 1n })),
    );
  } catch (error) {
    // A library other than the SDK's takes other modules.
    if (!(error instanceof ChainError)) throw error;
  }
}

/** The libraries with which each engine has had it. */
const rehearsed: Record<EngineName, Set<string>> = { interpreter: new Set(), jit: new Set() };

/** Does nothing after the first time in a process. */
export function rehearse(engine: Engine, name: EngineName, library: string): void {
  if (rehearsed[name].has(library)) return;
  rehearsed[name].add(library);
  const gas = new GasMeter(GAS);
  const guest = engine.start({ owner: '', hash: '', engine: name, source: () => SOURCE }, WHOLE, gas, HOST);
  try {
    call(guest, name, gas);
    guest.keepBytecode();
  } finally {
    guest.dispose();
  }
}
