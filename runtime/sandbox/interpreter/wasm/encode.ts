// Writes a module. Its memories and globals are all exported, as `memory0`, `global0` and so on.
import { signatureText, type Instruction, type Routine, type Signature, type WasmModule } from './module.ts';
import { IMMEDIATES, OPCODES, TYPE_CODES } from './opcodes.ts';

class Output {
  readonly bytes: number[] = [];

  raw(bytes: Iterable<number>): void {
    for (const byte of bytes) this.bytes.push(byte);
  }

  number(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.bytes.push((value & 0x7f) | 0x80);
    this.bytes.push(value);
  }

  signed(given: number | bigint): void {
    let value = BigInt(given);
    for (; value < -64n || value > 63n; value >>= 7n) this.bytes.push(Number(value & 0x7fn) | 0x80);
    this.bytes.push(Number(value & 0x7fn));
  }

  sized(bytes: readonly number[] | Uint8Array): void {
    this.number(bytes.length);
    this.raw(bytes);
  }

  constant(type: 'i32' | 'i64', value: number): void {
    this.raw([OPCODES.get(`${type}.const`) as number]);
    this.signed(value);
    this.raw([0x0b]);
  }
}

function section<Item>(
  id: number,
  items: readonly Item[],
  write: (output: Output, item: Item) => void,
): number[] {
  const [whole, content] = [new Output(), new Output()];
  content.number(items.length);
  for (const item of items) write(content, item);
  whole.number(id);
  whole.sized(content.bytes);
  return whole.bytes;
}

class Encoder {
  readonly signatures: Signature[] = [];
  readonly #typeIndexes = new Map<string, number>();
  readonly #indexes: ReadonlyMap<Routine, number>;

  constructor(routines: readonly Routine[]) {
    this.#indexes = new Map(routines.map((routine, index) => [routine, index]));
  }

  indexOf(routine: Routine): number {
    return this.#indexes.get(routine) as number;
  }

  typeOf(signature: Signature): number {
    const text = signatureText(signature);
    if (!this.#typeIndexes.has(text)) this.#typeIndexes.set(text, this.signatures.push(signature) - 1);
    return this.#typeIndexes.get(text) as number;
  }

  code({ signature, locals, block }: Routine): number[] {
    const output = new Output();
    const own = locals.slice(signature.parameters.length);
    output.number(own.length);
    for (const type of own) output.raw([1, TYPE_CODES[type]]);
    this.#arms(output, block as Instruction, []);
    return output.bytes;
  }

  #arms(output: Output, block: Instruction, open: Instruction[]): void {
    open.push(block);
    for (const instruction of block.body ?? []) this.#instruction(output, instruction, open);
    if (block.otherwise !== undefined) output.raw([0x05]);
    for (const instruction of block.otherwise ?? []) this.#instruction(output, instruction, open);
    output.raw([0x0b]);
    open.pop();
  }

  #instruction(output: Output, instruction: Instruction, open: Instruction[]): void {
    const { name, value = 0, memories = [], signature, callee, targets = [] } = instruction;
    const opcode = OPCODES.get(name) as number;
    output.raw(opcode < 0x100 ? [opcode] : [0xfc, opcode & 0xff]);
    switch (IMMEDIATES.get(name)) {
      case 'block':
        output.signed(this.typeOf(signature as Signature));
        return this.#arms(output, instruction, open);
      case 'branch':
        if (name === 'br_table') output.number(targets.length - 1);
        return targets.forEach((target) => output.number(open.length - 1 - open.lastIndexOf(target)));
      case 'index':
        return output.number(value as number);
      case 'access':
        output.raw(memories[0] ? [0x40, memories[0]] : [0]);
        return output.number(value as number);
      case 'memories':
        return output.raw([memories[0] ?? 0, memories[1] ?? 0].slice(0, name === 'memory.copy' ? 2 : 1));
      case 'integer':
        return output.signed(value);
      case 'float':
        for (let byte = 0n; byte < (name === 'f32.const' ? 4n : 8n); byte++)
          output.raw([Number((BigInt(value) >> (8n * byte)) & 0xffn)]);
        return;
      case 'call':
        if (callee !== undefined) return output.number(this.indexOf(callee));
        output.number(this.typeOf(signature as Signature));
        return output.number(0);
    }
  }
}

export function encodeModule(module: WasmModule): Uint8Array {
  const imported = module.routines.filter(({ block }) => block === undefined);
  const defined = module.routines.filter(({ block }) => block !== undefined);
  const encoder = new Encoder([...imported, ...defined]);
  const exports = [
    ...[...module.exports].map(([name, routine]) => [name, 0, encoder.indexOf(routine)] as const),
    ...module.memories.map((_, index) => [`memory${index}`, 2, index] as const),
    ...module.globals.map((_, index) => [`global${index}`, 3, index] as const),
  ];
  const fixedSize = (output: Output, size: number): void =>
    [1, size, size].forEach((part) => output.number(part));
  const sections = [
    section(2, imported, (output, routine) => {
      output.sized(Buffer.from('kernel'));
      output.sized(Buffer.from(routine.imported as string));
      output.raw([0]);
      output.number(encoder.typeOf(routine.signature));
    }),
    section(3, defined, (output, { signature }) => output.number(encoder.typeOf(signature))),
    section(4, [module.table], (output, table) => (output.raw([0x70]), fixedSize(output, table.length + 1))),
    section(5, module.memories, fixedSize),
    section(6, module.globals, (output, { type, initial }) => {
      output.raw([TYPE_CODES[type], 1]);
      output.constant(type, initial);
    }),
    section(7, exports, (output, [name, kind, index]) => {
      output.sized(Buffer.from(name));
      output.raw([kind]);
      output.number(index);
    }),
    section(9, [module.table], (output, table) => {
      output.raw([0]);
      output.constant('i32', 1);
      output.number(table.length);
      for (const routine of table) output.number(encoder.indexOf(routine));
    }),
    section(10, defined, (output, routine) => output.sized(encoder.code(routine))),
    section(11, module.data, (output, { address, bytes }) => {
      output.raw([0]);
      output.constant('i32', address);
      output.sized(bytes);
    }),
  ];
  const types = section(1, encoder.signatures, (output, { parameters, results }) => {
    output.raw([0x60]);
    for (const list of [parameters, results]) output.sized(list.map((type) => TYPE_CODES[type]));
  });
  return Buffer.concat(
    [[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], types, ...sections].map((part) => Uint8Array.from(part)),
  );
}
