// Short ways through JSON for the usual cases. QuickJS makes a string of every key, index and piece that it writes, and
// grows a buffer for every string that it reads. Whatever is unusual still takes its way.
import { Globals } from '../layout.ts';
import { ClassId, FIELDS, Tag } from '../structures.ts';
import { addRoutine, advance, code } from '../wasm/assemble.ts';
import { rewrite, signatureText, walk } from '../wasm/module.ts';
import type { Block, Instruction, Routine, WasmModule } from '../wasm/module.ts';
import { JSON_FIELDS, SHAPE, TO_JSON_ATOM, type Known } from './quickjs.ts';

const { writer, buffer, parser } = JSON_FIELDS;
const QUOTE = 0x22;
/** Deeper values, and so all circular ones, are left to QuickJS. */
const LEVELS = 16;
/** QuickJS starts with no room, and grows it by half at a time. */
const FIRST_ROOM = 128;
const UNDEFINED = BigInt(Tag.undefined) << 32n;
const NULL = BigInt(Tag.null) << 32n;

const inEachByte = (byte: number): bigint => BigInt.asIntN(64, BigInt(byte) * 0x0101010101010101n);
const tagOf = (local: number): Instruction[] => code`local.get ${local} i64.const 32 i64.shr_s i32.wrap_i64`;

/** `(start, end)` gives the first byte that is a quote, a backslash, a control or not ASCII, or else `end` or more. */
function addScanner(module: WasmModule): Routine {
  const [at, end, word] = [0, 1, 2];
  // A byte's top bit tells. Only a byte that is found borrows from the next, so the first is never mistaken.
  const equals = (byte: number): Instruction[] =>
    code`local.get ${word} i64.const ${inEachByte(byte)} i64.xor i64.const ${inEachByte(1)} i64.sub i64.or`;
  const write = (exit: Block): Instruction[] => code`
    loop $words
      local.get ${at} i64.load 0 local.tee ${word}
      local.get ${word} i64.const ${inEachByte(0x20)} i64.sub i64.or ${equals(QUOTE)} ${equals(0x5c)}
      i64.const ${inEachByte(0x80)} i64.and local.tee ${word} i64.const 0 i64.ne
      if local.get ${at} local.get ${word} i64.ctz i32.wrap_i64 i32.const 3 i32.shr_u i32.add br ${exit} end
      local.get ${at} i32.const 8 i32.add local.tee ${at} local.get ${end} i32.lt_u br_if $words
    end
    local.get ${at}`;
  return addRoutine(module, 'i32 i32 -> i32', write, ['i64']);
}

/** A string of plain ASCII is made at once from the text that is being parsed. */
function readPlainStrings(
  { json_next_token, string_buffer_init, js_new_string8_len }: Known,
  scan: Routine,
): void {
  const [state, quote, next] = [0, 1, 4];
  walk(json_next_token.block?.body, ({ body }) => {
    if (!body?.some(({ callee }) => callee === string_buffer_init)) return;
    const start = (): Instruction[] => code`local.get ${quote} i32.const 1 i32.add`;
    // QuickJS's own way stores its string, and then branches to what follows any token.
    const own = body.find((each) => each.body?.at(-2)?.value === parser.value) as Block;
    body.unshift(
      ...code`
      ${start()} local.get ${state} i32.load ${parser.end} call ${scan} local.tee ${next}
      local.get ${state} i32.load ${parser.end} i32.lt_u
      local.get ${next} i32.load8_u 0 i32.const ${QUOTE} i32.eq i32.and
      if
        local.get ${state} i32.const ${QUOTE} i32.store ${parser.delimiter}
        local.get ${state} i32.const ${parser.stringToken} i32.store ${parser.token}
        local.get ${state}
        local.get ${state} i32.load ${parser.context} ${start()} local.get ${next} ${start()} i32.sub
        call ${js_new_string8_len} i64.store ${parser.value}
        local.get ${next} i32.const 1 i32.add local.set ${next}
        ${{ ...(own.body.at(-1) as Instruction) }}
      end`,
    );
  });
}

/** Both writers take the context, QuickJS's writer and a value that they borrow. They give 0 if they have given up. */
const [context, state, value] = [0, 1, 2];
const output = (): Instruction[] => code`local.get ${state} i32.load ${writer.buffer}`;
const put = ({ string_buffer_putc8 }: Known, character: string): Instruction[] =>
  code`${output()} i32.const ${character.charCodeAt(0)} call ${string_buffer_putc8} drop`;

function addPrimitiveWriter(module: WasmModule, known: Known, scan: Routine): Routine {
  const [address, length, start] = [3, 4, 5];
  const write = (exit: Block): Instruction[] => code`
    local.get ${value} i32.wrap_i64 local.set ${address}
    block $unusual
      ${tagOf(value)} i32.const ${Tag.string} i32.ne br_if $unusual
      local.get ${address} i32.load ${FIELDS.string.length} local.tee ${length} i32.const 0 i32.lt_s br_if $unusual
      local.get ${address} call ${known.str8} local.tee ${start} local.get ${start} local.get ${length} i32.add call ${scan}
      local.get ${start} i32.sub local.get ${length} i32.lt_u br_if $unusual
      ${put(known, '"')}
      ${output()} local.get ${start} local.get ${length} call ${known.string_buffer_write8} drop
      ${put(known, '"')}
      i32.const 1 br ${exit}
    end
    ${tagOf(value)} i32.const ${Tag.string} i32.sub i32.const ${Tag.rope - Tag.string} i32.le_u
    if
      local.get ${address} i32.const ${FIELDS.object.references} i32.add local.tee ${address}
      local.get ${address} i32.load 0 i32.const 1 i32.add i32.store 0
    else
      ${tagOf(value)} i32.const ${Tag.bigint} i32.sub i32.const ${-Tag.bigint} i32.lt_u
      ${tagOf(value)} i32.const ${Tag.shortBigint} i32.eq i32.or
      if i32.const 0 br ${exit} end
    end
    local.get ${context} local.get ${state} local.get ${value} local.get ${state} i64.load ${writer.gap}
    call ${known.js_json_to_str} i32.eqz`;
  return addRoutine(module, 'i32 i32 i64 -> i32', write, ['i32', 'i32', 'i32']);
}

/** It gives up at anything that could run a module's code, so nothing changes under it. It also takes the levels left. */
function addDataWriter(module: WasmModule, known: Known, writePrimitive: Routine): Routine {
  const [levels, object, link, left, slot, entry, key, isLater] = [3, 4, 5, 6, 7, 8, 9, 10];
  const { classId, shape, properties } = FIELDS.object;
  const routine = addRoutine(module, 'i32 i32 i64 i32 -> i32', () => [], Array(7).fill('i32'));
  const exit = routine.block as Block;
  const giveUpIf = (): Instruction[] => code`if i32.const 0 br ${exit} end`;
  const comma = (): Instruction[] =>
    code`local.get ${isLater} if ${put(known, ',')} end i32.const 1 local.set ${isLater}`;
  const readSlot = (): Instruction[] =>
    code`local.get ${slot} i64.load 0 local.tee ${value} i64.const ${UNDEFINED} i64.eq`;
  const writeValue = (): Instruction[] => code`
    local.get ${context} local.get ${state} local.get ${value} local.get ${levels} i32.const 1 i32.sub
    call ${routine} i32.eqz ${giveUpIf()}`;

  const scratch = code`global.get ${Globals.stackPointer} i32.const 8 i32.sub`;
  const refuseToJson = code`
    local.get ${object} local.set ${link}
    loop $links
      local.get ${link} i32.load16_u ${classId} i32.const ${ClassId.array} i32.gt_u ${giveUpIf()}
      ${scratch} local.get ${link} i32.const ${TO_JSON_ATOM} call ${known.find_own_property} ${giveUpIf()}
      local.get ${link} i32.load ${shape} i32.load ${FIELDS.shape.prototype} local.tee ${link} br_if $links
    end`;
  // An array that has holes or getters keeps none of its elements in the list, so the count is not its length.
  const writeArray = code`
    local.get ${object} i32.load ${SHAPE.elementCount} local.tee ${left} i64.extend_i32_u
    local.get ${object} i32.load ${properties} i64.load 0 i64.ne ${giveUpIf()}
    local.get ${object} i32.load ${SHAPE.elements} local.set ${slot}
    ${put(known, '[')}
    loop $elements
      local.get ${left}
      if
        ${comma()} ${readSlot()} if i64.const ${NULL} local.set ${value} end ${writeValue()}
        ${advance(slot, 8)} ${advance(left, -1)} br $elements
      end
    end
    ${put(known, ']')}`;
  // Keys that are indices would have to come first, in their order. The larger ones are strings.
  const writeMember = code`
    block $skipped
      local.get ${entry} i32.load ${SHAPE.entryAtom} local.tee ${key} i32.eqz br_if $skipped
      local.get ${entry} i32.load 0 i32.const ${SHAPE.enumerable} i32.and i32.eqz br_if $skipped
      local.get ${entry} i32.load 0 i32.const ${SHAPE.notData} i32.and local.get ${key} i32.const 0 i32.lt_s i32.or
      ${giveUpIf()}
      local.get ${context} i32.load ${SHAPE.runtime} i32.load ${FIELDS.runtime.atoms}
      local.get ${key} i32.const 2 i32.shl i32.add i32.load 0 local.tee ${key}
      i32.load ${SHAPE.atomKind} i32.const 30 i32.shr_u i32.const 1 i32.ne br_if $skipped
      local.get ${key} call ${known.str8} i32.load8_u 0 i32.const 0x30 i32.sub i32.const 10 i32.lt_u ${giveUpIf()}
      ${readSlot()} br_if $skipped
      ${comma()}
      local.get ${context} local.get ${state} local.get ${key} i64.extend_i32_u i64.const ${BigInt(Tag.string) << 32n} i64.or
      call ${writePrimitive} i32.eqz ${giveUpIf()}
      ${put(known, ':')} ${writeValue()}
    end`;
  const writeObject = code`
    local.get ${object} i32.load ${properties} local.set ${slot}
    local.get ${object} i32.load ${shape} local.tee ${entry} i32.load ${SHAPE.count} local.set ${left}
    local.get ${entry} i32.load ${SHAPE.mask} i32.const 2 i32.shl local.get ${entry} i32.add
    i32.const ${SHAPE.entries} i32.add local.set ${entry}
    ${put(known, '{')}
    loop $members
      local.get ${left} if ${writeMember} ${advance(slot, 8)} ${advance(entry, 8)} ${advance(left, -1)} br $members end
    end
    ${put(known, '}')}`;
  exit.body = code`
    ${tagOf(value)} i32.const ${Tag.object} i32.ne
    if local.get ${context} local.get ${state} local.get ${value} call ${writePrimitive} br ${exit} end
    local.get ${levels} i32.eqz ${giveUpIf()}
    local.get ${value} i32.wrap_i64 local.set ${object}
    ${refuseToJson}
    local.get ${object} i32.load16_u ${classId} i32.const ${ClassId.array} i32.eq if ${writeArray} else ${writeObject} end
    i32.const 1`;
  return routine;
}

/** Without a replacer or a gap, `JSON.stringify` first tries to write its value as plain data. */
function writePlainData(module: WasmModule, known: Known, scan: Routine): void {
  const { js_json_to_str: original } = known;
  const callers = module.routines.filter((routine) => routine !== original);
  const writeData = addDataWriter(module, known, addPrimitiveWriter(module, known, scan));
  const isGiven = (field: number): Instruction[] =>
    code`local.get ${state} i64.load ${field} i64.const ${UNDEFINED} i64.ne`;
  const write = (exit: Block): Instruction[] => code`
    block $unusual
      ${isGiven(writer.replacer)} br_if $unusual ${isGiven(writer.keys)} br_if $unusual
      local.get ${state} i64.load ${writer.gap} local.get ${state} i64.load ${writer.empty} i64.ne br_if $unusual
      ${tagOf(value)} i32.const ${Tag.object} i32.ne br_if $unusual
      ${output()} i32.const ${FIRST_ROOM} i32.const 0 call ${known.string_buffer_realloc} br_if $unusual
      local.get ${context} local.get ${state} local.get ${value} i32.const ${LEVELS} call ${writeData}
      if local.get ${context} local.get ${value} call ${known.JS_FreeValue} i32.const 0 br ${exit} end
      ${output()} i32.const 0 i32.store ${buffer.length}
    end
    local.get 0 local.get 1 local.get 2 local.get 3 call ${original}`;
  const first = addRoutine(module, signatureText(original.signature), write);
  for (const { block } of callers)
    rewrite(block, ({ callee }) => (callee === original ? code`call ${first}` : undefined));
}

export function shortenJson(module: WasmModule, known: Known): void {
  const scan = addScanner(module);
  readPlainStrings(known, scan);
  writePlainData(module, known, scan);
}
