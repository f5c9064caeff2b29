// The bits of a NaN are the one thing that WebAssembly leaves to the processor, and QuickJS keeps its values in them.
import { code } from '../wasm/assemble.ts';
import { addLocal, rewrite, type Routine } from '../wasm/module.ts';

const MAY_MAKE_NAN =
  /^(f32|f64)\.(add|sub|mul|div|sqrt|min|max|ceil|floor|trunc|nearest|demote_f64|promote_f32)$/;
const NAN = { f32: 0x7fc00000, f64: 0x7ff8000000000000n };

export function pinNaNs(routine: Routine): void {
  const locals: { f32?: number; f64?: number } = {};
  rewrite(routine.block, (instruction) => {
    const type = instruction.name[0] === 'f' && (MAY_MAKE_NAN.exec(instruction.name)?.[1] as 'f32' | 'f64');
    if (!type) return undefined;
    const result = (locals[type] ??= addLocal(routine, type));
    const [nan, equals] = [{ name: `${type}.const`, value: NAN[type] }, { name: `${type}.eq` }];
    return code`${instruction} local.tee ${result} ${nan} local.get ${result} local.get ${result} ${equals} select`;
  });
}
