// Bounds both stacks: the machine's, on which functions run, and QuickJS's own in its memory.
//
// Each function stands at a fixed height above the last guarded one that was entered: the tallest chain of calls that
// leads to it. Only a call of a guarded function moves the counter, by that height and the caller's frame.
import { Globals, MEMORY } from '../layout.ts';
import { code } from '../wasm/assemble.ts';
import { rewrite, type Routine } from '../wasm/module.ts';
import { calleesOf, type CallGraph } from './call-graph.ts';

/** What a frame counts. The native stack is three times the limit, which covers what any of V8's compilers adds. */
const frameBytes = ({ locals }: Routine): number => 64 + 8 * locals.length;
/** The kernel's own frames, between an import and its next call into the binary. */
const KERNEL_BYTES = 2048;

export function countDepth({ guarded, calleesFirst }: CallGraph): void {
  const { depth, stackPointer } = Globals;
  const heights = new Map<Routine, number>();
  for (const routine of calleesFirst.toReversed()) {
    const top = (heights.get(routine) ?? 0) + frameBytes(routine);
    for (const callee of calleesOf(routine))
      if (!guarded.has(callee)) heights.set(callee, Math.max(heights.get(callee) ?? 0, top));
    rewrite(routine.block, (instruction) => {
      const { name, value, callee } = instruction;
      if (name === 'global.set' && value === stackPointer)
        return code`${instruction} global.get ${stackPointer} i32.const ${MEMORY.stackStart} i32.lt_s if unreachable end`;
      if (name !== 'call_indirect' && !guarded.has(callee as Routine)) return undefined;
      const bytes = top + (callee?.imported === undefined ? 0 : KERNEL_BYTES);
      return code`
        global.get ${depth} i32.const ${bytes} i32.sub global.set ${depth}
        global.get ${depth} i32.const 0 i32.lt_s if unreachable end
        ${instruction}
        global.get ${depth} i32.const ${bytes} i32.add global.set ${depth}`;
    });
  }
}
