// How the kernel reads and sets the counters. A call is several times quicker than JavaScript's way to a global.
import { Globals, MEMORY } from '../layout.ts';
import { addRoutine, code } from '../wasm/assemble.ts';
import type { Instruction, WasmModule } from '../wasm/module.ts';

const { stackPointer, fuel, depth, isProfiled, strays } = Globals;

export function addControls(module: WasmModule): void {
  module.globals[stackPointer] = { type: 'i32', initial: MEMORY.end };
  module.globals[fuel] = { type: 'i64', initial: 0 };
  for (const index of [depth, isProfiled, strays]) module.globals[index] = { type: 'i32', initial: 0 };
  const add = (name: string, type: string, body: Instruction[]): unknown =>
    module.exports.set(
      name,
      addRoutine(module, type, () => body),
    );
  add(
    'addFuel',
    'f64 -> f64',
    code`
    global.get ${fuel} local.get 0 i64.trunc_sat_f64_s i64.add global.set ${fuel}
    global.get ${fuel} f64.convert_i64_s`,
  );
  add(
    'addDepth',
    'i32 -> i32',
    code`global.get ${depth} local.get 0 i32.add global.set ${depth} global.get ${depth}`,
  );
  add('isStackFull', '-> i32', code`global.get ${stackPointer} i32.const ${MEMORY.stackStart} i32.lt_s`);
  add('countStrays', '-> i32', code`global.get ${strays}`);
  add(
    'begin',
    'i32 i32 ->',
    code`
    i32.const ${MEMORY.end} global.set ${stackPointer}
    i64.const 0 global.set ${fuel}
    i32.const 0 global.set ${strays}
    local.get 0 global.set ${depth}
    local.get 1 global.set ${isProfiled}`,
  );
}
