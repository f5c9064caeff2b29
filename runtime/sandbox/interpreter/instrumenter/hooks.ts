// Changes what QuickJS does, where its API has no way to. The meter comes after this, and so does not depend on it.
import { Globals } from '../layout.ts';
import { BUILT_IN_FLAG, FIELDS, Tag } from '../structures.ts';
import { addImport, addRoutine, code } from '../wasm/assemble.ts';
import {
  rewrite,
  signatureText,
  walk,
  type Block,
  type Instruction,
  type Routine,
  type WasmModule,
} from '../wasm/module.ts';
import { ASYNC_SLOTS, type Known } from './quickjs.ts';

/** JS_PROP_WRITABLE, where it lies in a shape's entry. */
const WRITABLE = 0x8000000;

const bodyOf = ({ block }: Routine): Instruction[] => (block as Block).body;

/** The clock, randomness, the time zone and files: each of QuickJS's own imports now does nothing and gives zero. */
export function pinImports(module: WasmModule): void {
  for (const routine of module.routines.filter(({ imported }) => imported !== undefined)) {
    const { results } = routine.signature;
    const body = results.map((type) => ({ name: `${type}.const`, value: 0 }));
    Object.assign(routine, {
      imported: undefined,
      block: { name: 'block', signature: { parameters: [], results }, body },
    });
  }
}

/**
 * An assignment fails if a prototype has a read-only property of that name, and every built-in is frozen. So that an object
 * can have its own `toString`, a built-in's properties now stand in the way of no heir.
 */
function letHeirsOverride({ JS_SetPropertyInternal2: routine }: Known): void {
  const holder = 7;
  const lists: Instruction[][] = [];
  walk(bodyOf(routine), ({ body }) => body && lists.push(body));
  const places = lists.flatMap((list) =>
    list.flatMap(({ value }, at) =>
      value === WRITABLE && list[at + 2]?.name === 'i32.eqz' ? [{ list, at }] : [],
    ),
  );
  const [place] = places;
  if (place === undefined || places.length > 1)
    throw new Error('the test for a read-only property has moved');
  const isBuiltIn = code`local.get ${holder} i32.load8_u ${FIELDS.object.flags} i32.const ${BUILT_IN_FLAG} i32.and`;
  place.list.splice(place.at + 2, 0, ...isBuiltIn, { name: 'i32.or' });
}

/** QuickJS copies nothing from a primitive, but `{ ...'ab' }` has the letters. */
function spreadStrings(
  module: WasmModule,
  { JS_CopyDataProperties: routine, JS_ToObject, JS_FreeValue }: Known,
): void {
  const original = { ...routine, locals: [...routine.locals] };
  module.routines.push(original);
  const copy = (): Instruction[] =>
    code`local.get 0 local.get 1 local.get 2 local.get 3 local.get 4 call ${original}`;
  const block = { ...(routine.block as Block) };
  block.body = code`
    local.get 2 i64.const 32 i64.shr_s i32.wrap_i64 i32.const ${Tag.string} i32.sub i32.const ${Tag.rope - Tag.string} i32.gt_u
    if ${copy()} br ${block} end
    local.get 0 local.get 2 call ${JS_ToObject} local.set 2
    ${copy()} local.get 0 local.get 2 call ${JS_FreeValue}`;
  routine.block = block;
}

/** QuickJS first looks a name's UTF-8 up as if it were Latin-1, and so takes `é` for `Ã©`. That now finds only ASCII. */
function keepNamesApart(module: WasmModule, { JS_NewAtomLen, __JS_FindAtom: find }: Known): void {
  const [runtime, text, length, index] = [0, 1, 2, 3];
  const write = (exit: Block): Instruction[] => code`
    loop $bytes
      local.get ${index} local.get ${length} i32.lt_u
      if
        local.get ${text} local.get ${index} i32.add i32.load8_s 0 i32.const 0 i32.lt_s if i32.const 0 br ${exit} end
        local.get ${index} i32.const 1 i32.add local.set ${index}
        br $bytes
      end
    end
    local.get ${runtime} local.get ${text} local.get ${length} call ${find}`;
  const findAscii = addRoutine(module, signatureText(find.signature), write, ['i32']);
  rewrite(JS_NewAtomLen.block, ({ callee }) => (callee === find ? code`call ${findAscii}` : undefined));
}

/**
 * QuickJS refuses an array of 2^31 elements, but their size in bytes wraps round from 2^29, and it then writes past what it
 * has allocated. It now refuses 2^28, which no heap here could hold.
 */
function boundArrays({ expand_fast_array: routine }: Known): void {
  const length = 2;
  const test = bodyOf(routine).splice(0, 3, ...code`local.get ${length} i32.const ${2 ** 28} i32.ge_u`);
  if (test[0]?.value !== length || test[1]?.value !== 0 || test[2]?.name !== 'i32.lt_s')
    throw new Error("the test of an array's length has moved");
}

export function addHooks(module: WasmModule, known: Known): void {
  pinImports(module);
  letHeirsOverride(known);
  spreadStrings(module, known);
  keepNamesApart(module, known);
  boundArrays(known);

  // The kernel keeps the engine's words for the log, and gives fixed ones in their place.
  const wordError = addImport(module, 'wordError', 'i32 i32 i32 -> i32');
  bodyOf(known.JS_ThrowError2).unshift(
    ...code`local.get 1 local.get 3 local.get 4 call ${wordError} local.set 3`,
  );
  const noteError = addImport(module, 'noteError', 'i32 i32 ->');
  bodyOf(known.build_backtrace).unshift(...code`local.get 1 i32.wrap_i64 local.get 4 call ${noteError}`);

  const refuseAsync = addImport(module, 'refuseAsync', '-> i64');
  for (const slot of ASYNC_SLOTS) {
    const { signature } = module.table[slot - 1] as Routine;
    module.table[slot - 1] = addRoutine(module, signatureText(signature), () => code`call ${refuseAsync}`);
  }

  function addSlot(name: string, type: string, body: Instruction[]): void {
    const slot = module.table.push(addRoutine(module, type, () => body));
    module.exports.set(
      name,
      addRoutine(module, '-> i32', () => code`i32.const ${slot}`),
    );
  }
  // A JSCFunctionMagic: the context, `this`, the number of arguments, the arguments, and which function it is.
  const native = addImport(module, 'native', 'i32 i32 -> i64');
  addSlot('nativeSlot', 'i32 i64 i32 i32 i32 -> i64', code`local.get 4 local.get 3 call ${native}`);
  // A JSModuleNormalizeFunc: the context, who imports, what, and a pointer that is not used.
  const checkImport = addImport(module, 'checkImport', 'i32 -> i32');
  addSlot('importSlot', 'i32 i32 i32 i32 -> i32', code`local.get 2 call ${checkImport}`);
}

/** Comes after the counting of gas, so that a profile changes none. */
export function addProfiling(module: WasmModule): void {
  const leaveFunction = addImport(module, 'leaveFunction', '->');
  for (const { block } of module.routines) {
    rewrite(block, (instruction) =>
      instruction.name === 'i32.store' && instruction.value === FIELDS.runtime.frame
        ? code`global.get ${Globals.isProfiled} if call ${leaveFunction} end ${instruction}`
        : undefined,
    );
  }
}
