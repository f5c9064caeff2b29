// From the package's QuickJS to the binary that modules run on. Both are part of consensus.
import { addRoutine, code } from '../wasm/assemble.ts';
import { decodeModule } from '../wasm/decode.ts';
import { encodeModule } from '../wasm/encode.ts';
import { signatureText, type Routine, type WasmModule } from '../wasm/module.ts';
import { dropUnreachable, studyCalls } from './call-graph.ts';
import { addControls } from './controls.ts';
import { countDepth } from './depth.ts';
import { pinNaNs } from './floats.ts';
import { countGas } from './gas.ts';
import { addHooks, addProfiling } from './hooks.ts';
import { leaveGrowthToKernel, markWrites } from './memory.ts';
import { findKnown } from './quickjs.ts';
import { tune } from './tuning.ts';

/** The kernel enters through functions of its own, which settle what is owed before they return. */
function wrapExports(module: WasmModule): void {
  for (const [name, routine] of module.exports) {
    const parameters = routine.signature.parameters.flatMap((_, index) => code`local.get ${index}`);
    module.exports.set(
      name,
      addRoutine(module, signatureText(routine.signature), () => code`${parameters} call ${routine}`),
    );
  }
}

/** Adds the meter to any module. `guarded` are functions that are best guarded, if recursion passes through them. */
export function addMeter(module: WasmModule, guarded: readonly Routine[] = []): void {
  leaveGrowthToKernel(module);
  wrapExports(module);
  dropUnreachable(module);
  const graph = studyCalls(module, [...guarded, ...module.exports.values()]);
  countGas(graph);
  countDepth(graph);
  markWrites(module);
  module.routines.forEach(pinNaNs);
  addControls(module);
}

/** Keeps only the exports that are named. */
export function instrument(original: Buffer, exported: readonly string[]): Uint8Array {
  const module = decodeModule(original);
  const known = findKnown(module);
  module.exports = new Map([...module.exports].filter(([name]) => exported.includes(name)));
  tune(module, known);
  addHooks(module, known);
  addMeter(module, [known.JS_CallInternal]);
  addProfiling(module);
  return encodeModule(module);
}
