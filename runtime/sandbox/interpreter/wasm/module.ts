// A WebAssembly module as a tree that can be edited. Branches and calls point at objects, so nothing needs renumbering.

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64';

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface Instruction {
  /** As in the text format. */
  name: string;
  /** A constant (a float as its bits), the index of a local or a global, or the offset of an access. */
  value?: number | bigint;
  /** Which memory it touches, and for a copy, which it reads. The first, if absent. */
  memories?: readonly number[];
  /** Of a block or an indirect call. */
  signature?: Signature;
  callee?: Routine;
  /** The enclosing blocks that a branch may leave, or the loops that it may repeat. */
  targets?: Instruction[];
  body?: Instruction[];
  otherwise?: Instruction[];
}

export type Block = Instruction & { body: Instruction[]; signature: Signature };

/** A function. `return` is a branch to its block. */
export interface Routine {
  readonly signature: Signature;
  /** Parameters first. */
  readonly locals: ValueType[];
  block?: Block;
  /** The name under which the kernel provides it, if it has no block. */
  readonly imported?: string;
}

export interface Global {
  readonly type: 'i32' | 'i64';
  readonly initial: number;
}

export interface WasmModule {
  routines: Routine[];
  /** What an indirect call can reach, from slot 1 on. */
  readonly table: Routine[];
  /** In pages. None can grow. */
  memories: number[];
  readonly globals: Global[];
  exports: Map<string, Routine>;
  readonly data: { readonly address: number; readonly bytes: Uint8Array }[];
}

/** From a text such as `i32 i64 -> i32`. */
export function signatureOf(text: string): Signature {
  const [parameters = [], results = []] = text
    .split('->')
    .map((part) => (part.match(/\w+/g) ?? []) as ValueType[]);
  return { parameters, results };
}

export const signatureText = ({ parameters, results }: Signature): string =>
  `${parameters.join(' ')} -> ${results.join(' ')}`;

export function addLocal(routine: Routine, type: ValueType): number {
  return routine.locals.push(type) - 1;
}

/** Calls `visit` on every instruction, a block before what is in it. */
export function walk(list: readonly Instruction[] = [], visit: (instruction: Instruction) => void): void {
  for (const instruction of list) {
    visit(instruction);
    if (instruction.body === undefined) continue;
    walk(instruction.body, visit);
    walk(instruction.otherwise, visit);
  }
}

/** Puts what `replace` gives in the place of each instruction. It does not look at what it has put there. */
export function rewrite(
  block: Instruction | undefined,
  replace: (instruction: Instruction) => Instruction[] | undefined,
): void {
  for (const arm of ['body', 'otherwise'] as const) {
    if (block?.[arm] === undefined) continue;
    block[arm] = block[arm].flatMap((instruction) => {
      rewrite(instruction, replace);
      return replace(instruction) ?? instruction;
    });
  }
}
