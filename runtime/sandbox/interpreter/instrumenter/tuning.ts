// Makes QuickJS faster without changing what it does. It was built for size, and with its debugging output left in.
import { addRoutine, advance, code } from '../wasm/assemble.ts';
import {
  addLocal,
  rewrite,
  walk,
  type Block,
  type Instruction,
  type Routine,
  type ValueType,
  type WasmModule,
} from '../wasm/module.ts';
import { shortenJson } from './json.ts';
import { unrollLimbs } from './limbs.ts';
import { ALLOCATED, DUMP_FLAGS, type Known } from './quickjs.ts';

/** The least JSValue, as a signed number, that holds a counted reference. */
const FIRST_COUNTED = -9n << 32n;
const SHORT_COPY = 64;
const OPCODE_COUNT = 256;
/** In instructions. */
const WRAPPER_SIZE = 14;

function eachList(block: Instruction, edit: (list: Instruction[]) => void): void {
  walk([block], ({ body, otherwise }) => [body, otherwise].forEach((list) => list && edit(list)));
}

/** Takes away what computes the value that ends before `end`, and gives where the list goes on. */
function dropValue(list: Instruction[], end: number): number {
  const last = list[end - 1] as Instruction;
  const operands = {
    'local.get': 0,
    'i32.const': 0,
    'i32.load': 1,
    'i32.load8_u': 1,
    'i32.add': 2,
    'i32.and': 2,
  }[last.name];
  if (operands === undefined) {
    list.splice(end, 0, { name: 'drop' });
    return end + 1;
  }
  list.splice(end - 1, 1);
  // The two operands of a sum are taken apart only if the second is a constant.
  if (operands === 2 && list[end - 2]?.name !== 'i32.const')
    throw new Error('a dump flag is read in a new way');
  if (operands === 2) list.splice(end - 2, 1);
  return operands === 0 ? end - 1 : dropValue(list, end - operands);
}

/** The interpreter asks before each of its instructions whether to print it. */
function dropDumps({ block }: Routine): void {
  eachList(block as Block, (list) => {
    for (let at = 3; at < list.length; at++) {
      const [read, and, test] = [list[at - 3], list[at - 1], list[at]] as [
        Instruction,
        Instruction,
        Instruction,
      ];
      const isFlag = read.name === 'i32.load8_u' && DUMP_FLAGS.includes(read.value as number);
      if (!isFlag || and.name !== 'i32.and' || test.name !== 'if' || test.otherwise !== undefined) continue;
      list.splice(at, 1);
      at = Math.max(dropValue(list, at) - 1, 2);
    }
  });
}

/** It looks each opcode up in a constant table, and branches on what it finds. One table can do both. */
function dispatchAtOnce({ data }: WasmModule, { block }: Routine): void {
  eachList(block as Block, (list) => {
    const table = list.at(-1);
    if (table?.targets === undefined || table.targets.length < OPCODE_COUNT / 2) return;
    const [, , lookup, bias] = list.splice(-6, 5) as [Instruction, Instruction, Instruction, Instruction];
    const image = Buffer.alloc(Math.max(...data.map(({ address, bytes }) => address + bytes.length)));
    for (const { address, bytes } of data) image.set(bytes, address);
    const { targets } = table;
    table.targets = Array.from({ length: OPCODE_COUNT }, (_, opcode) => {
      const index = image.readUInt32LE((lookup.value as number) + 4 * opcode) - (bias.value as number);
      return targets[index] ?? (targets.at(-1) as Instruction);
    });
  });
}

/** Most releases only lower a count. */
function shortenRelease(module: WasmModule, { JS_FreeValue, JS_FreeValueRT }: Known): void {
  const slow = { ...JS_FreeValueRT, locals: [...JS_FreeValueRT.locals] };
  module.routines.push(slow);
  for (const routine of [JS_FreeValue, JS_FreeValueRT]) {
    routine.locals.splice(2, Infinity, 'i32', 'i32');
    const runtime = routine === JS_FreeValue ? code`local.get 0 i32.load 8` : code`local.get 0`;
    const body = code`
      local.get 1 i64.const ${FIRST_COUNTED} i64.ge_u
      if
        local.get 1 i32.wrap_i64 i32.const 4 i32.sub local.tee 2 i32.load 0 local.tee 3 i32.const 1 i32.gt_s
        if
          local.get 2 local.get 3 i32.const 1 i32.sub i32.store 0
        else
          ${runtime} local.get 1 call ${slow}
        end
      end`;
    routine.block = { ...(routine.block as Block), body };
  }
}

/** V8 leaves WebAssembly for every copy, and most are of a few bytes. Both ends are read before either is written. */
function shortenCopies(module: WasmModule): void {
  const own = [...module.routines];
  const fromBothEnds = (
    access: string,
    width: number,
    offsets: readonly number[],
    exit: Block,
  ): Instruction[] => {
    const places = (base: number): Instruction[][] =>
      offsets.flatMap((offset) => [
        code`local.get ${base} i32.const ${offset} i32.add`,
        code`local.get ${base} local.get 2 i32.add i32.const ${offset + width} i32.sub`,
      ]);
    const [load, store] = [
      { name: access, value: 0 },
      { name: access.replace('load', 'store').replace('_u', ''), value: 0 },
    ];
    const sources = places(1);
    const loads = places(0).flatMap(
      (target, index) => code`${target} ${sources[index] as Instruction[]} ${{ ...load }}`,
    );
    const least = width * offsets.length;
    return code`local.get 2 i32.const ${least} i32.ge_u if ${loads} ${sources.map(() => ({ ...store }))} br ${exit} end`;
  };
  const copy = addRoutine(
    module,
    'i32 i32 i32 ->',
    (exit) => code`
    local.get 2 i32.const ${SHORT_COPY} i32.gt_u if local.get 0 local.get 1 local.get 2 memory.copy br ${exit} end
    ${fromBothEnds('i64.load', 8, [0, 8, 16, 24], exit)}
    ${fromBothEnds('i64.load', 8, [0, 8], exit)}
    ${fromBothEnds('i64.load', 8, [0], exit)}
    ${fromBothEnds('i32.load', 4, [0], exit)}
    ${fromBothEnds('i32.load16_u', 2, [0], exit)}
    ${fromBothEnds('i32.load8_u', 1, [0], exit)}`,
  );
  for (const { block } of own)
    rewrite(block, ({ name }) => (name === 'memory.copy' ? code`call ${copy}` : undefined));
}

function sizeOf({ block }: Routine): number {
  let size = 0;
  walk(block?.body, ({ name }) => (size += name === 'global.set' ? Infinity : 1));
  return block === undefined ? Infinity : size;
}

function copyOf(
  instruction: Instruction,
  locals: readonly number[],
  blocks: Map<Instruction, Instruction>,
): Instruction {
  const copy = { ...instruction };
  blocks.set(instruction, copy);
  if (copy.name.startsWith('local.')) copy.value = locals[copy.value as number];
  copy.targets &&= copy.targets.map((target) => blocks.get(target) as Instruction);
  copy.body &&= copy.body.map((each) => copyOf(each, locals, blocks));
  copy.otherwise &&= copy.otherwise.map((each) => copyOf(each, locals, blocks));
  return copy;
}

function inlineInto(caller: Routine, wanted: ReadonlySet<Routine>): void {
  // One callee has ended before the next starts, so they share their locals.
  const shared: Record<ValueType, number[]> = { i32: [], i64: [], f32: [], f64: [] };
  rewrite(caller.block, ({ callee }) => {
    if (callee === undefined || callee === caller || !wanted.has(callee)) return undefined;
    const used = { i32: 0, i64: 0, f32: 0, f64: 0 };
    const locals = callee.locals.map((type) => (shared[type][used[type]++] ??= addLocal(caller, type)));
    const zeros = callee.locals
      .slice(callee.signature.parameters.length)
      .map((type) => ({ name: `${type}.const`, value: 0 }));
    const sets = locals.map((value) => ({ name: 'local.set', value })).reverse();
    return [...zeros, ...sets, copyOf(callee.block as Block, locals, new Map())];
  });
}

/** The allocator's layers become one function for each job. Freeing loses the frame that it kept for a message. */
function joinAllocator(known: Known): void {
  const { js_free_rt, js_arena_malloc, js_arena_usable_size, js_arena_free } = known;
  const lower = (field: number, by: Instruction[]): Instruction[] =>
    code`local.get 0 local.get 0 i32.load ${field} ${by} i32.sub i32.store ${field}`;
  (js_free_rt.block as Block).body = code`
    local.get 1
    if
      local.get 0 local.get 1 call ${js_arena_usable_size} i32.const 8 i32.add local.tee 2
      local.get 0 i32.load ${ALLOCATED.bytes} i32.gt_u if unreachable end
      ${lower(ALLOCATED.bytes, code`local.get 2`)} ${lower(ALLOCATED.count, code`i32.const 1`)}
      local.get 0 local.get 1 call ${js_arena_free}
    end`;
  for (const routine of [js_free_rt, known.js_malloc_rt, known.js_realloc_rt])
    inlineInto(routine, new Set([js_arena_malloc, js_arena_usable_size, js_arena_free]));
}

/** The C library compares a byte at a time. Equal words are now passed over first. */
function compareWords({ memcmp }: Known): void {
  const [left, right, length] = [0, 1, 2];
  memcmp.block?.body.unshift(
    ...code`
    block $rest loop $words
      local.get ${length} i32.const 8 i32.lt_u br_if $rest
      local.get ${left} i64.load 0 local.get ${right} i64.load 0 i64.ne br_if $rest
      ${advance(left, 8)} ${advance(right, 8)} ${advance(length, -8)} br $words
    end end`,
  );
}

export function tune(module: WasmModule, known: Known): void {
  const { JS_CallInternal, js_poll_interrupts } = known;
  dropDumps(JS_CallInternal);
  dispatchAtOnce(module, JS_CallInternal);
  shortenJson(module, known);
  unrollLimbs(known);
  joinAllocator(known);
  compareWords(known);
  shortenRelease(module, known);
  shortenCopies(module);
  // The meter ends a run, so nothing ever interrupts one.
  js_poll_interrupts.locals.length = 1;
  (js_poll_interrupts.block as Block).body = code`i32.const 0`;
  // Wrappers such as JS_Call would also make every recursion count as the deepest that passes through them.
  const wrappers = new Set(module.routines.filter((routine) => sizeOf(routine) <= WRAPPER_SIZE));
  const hot = new Set([known.JS_FreeValue, known.JS_FreeValueRT, known.find_own_property]);
  for (const routine of module.routines) inlineInto(routine, wrappers);
  // V8 inlines nothing into a function as large as this.
  inlineInto(JS_CallInternal, hot);
}
