// Instructions from text, for the code that the instrumenter adds.
//
// An access takes its offset, after `@1` if it is to the second memory. A block may take a `$label`, and gives no value.
// A template's values stand for numbers, callees and the targets of branches, or are instructions to put in.
import {
  signatureOf,
  type Block,
  type Instruction,
  type Routine,
  type ValueType,
  type WasmModule,
} from './module.ts';
import { IMMEDIATES } from './opcodes.ts';

type Value = number | bigint | Routine | Instruction | Instruction[];

const NO_VALUES = signatureOf('->');

export function code(texts: TemplateStringsArray, ...values: Value[]): Instruction[] {
  const tokens = texts.flatMap((text, index) => [
    ...(text.match(/\S+/g) ?? []),
    ...values.slice(index, index + 1),
  ]);
  const open: Block[] = [{ name: 'block', signature: NO_VALUES, body: [] }];
  const labels = new Map<unknown, Instruction>();
  const isNext = (mark: string): boolean => typeof tokens[0] === 'string' && tokens[0].startsWith(mark);

  function read(name: string): Instruction {
    const memories: number[] = [];
    while (isNext('@')) memories.push(Number((tokens.shift() as string).slice(1)));
    const immediate = IMMEDIATES.get(name);
    if (immediate === undefined) throw new Error(`there is no instruction ${name}`);
    if (immediate === 'none' || immediate === 'memories') return { name, memories };
    if (immediate === 'call') return { name, callee: tokens.shift() as Routine };
    if (immediate === 'branch')
      return { name, targets: [(isNext('$') ? labels.get(tokens.shift()) : tokens.shift()) as Instruction] };
    if (immediate !== 'block') {
      const given = tokens.shift() as string | number | bigint;
      return { name, memories, value: typeof given === 'string' ? Number(given) : given };
    }
    const block = { name, signature: NO_VALUES, body: [] };
    if (isNext('$')) labels.set(tokens.shift(), block);
    open.push(block);
    return block;
  }

  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    const block = open.at(-1) as Block;
    if (token === 'end') open.pop();
    else if (token === 'else') block.otherwise = [];
    else
      (block.otherwise ?? block.body).push(
        ...(typeof token === 'string' ? [read(token)] : [token as Instruction].flat()),
      );
  }
  return (open[0] as Block).body;
}

export const advance = (local: number, by: number): Instruction[] =>
  code`local.get ${local} i32.const ${by} i32.add local.set ${local}`;

/** Adds a function. `write` is given its block, to return by. */
export function addRoutine(
  module: WasmModule,
  type: string,
  write: (exit: Block) => Instruction[],
  locals: readonly ValueType[] = [],
): Routine {
  const signature = signatureOf(type);
  const block: Block = { name: 'block', signature: { parameters: [], results: signature.results }, body: [] };
  block.body = write(block);
  const routine = { signature, locals: [...signature.parameters, ...locals], block };
  module.routines.push(routine);
  return routine;
}

export function addImport(module: WasmModule, name: string, type: string): Routine {
  const routine = { signature: signatureOf(type), locals: [], imported: name };
  module.routines.push(routine);
  return routine;
}
