// Reads the one binary that is pinned by its hash. It is not made for hostile input, and throws at what it does not know.
import type { Block, Instruction, Routine, Signature, ValueType, WasmModule } from './module.ts';
import { IMMEDIATES, OPCODES, TYPE_CODES } from './opcodes.ts';

const NAMES = new Map([...OPCODES].map(([name, opcode]) => [opcode, name]));
const TYPES = new Map(Object.entries(TYPE_CODES).map(([type, code]) => [code, type as ValueType]));

function unknown(what: string): never {
  throw new Error(`the interpreter's binary has an unknown ${what}`);
}

class Decoder {
  readonly module: WasmModule = {
    routines: [],
    table: [],
    memories: [],
    globals: [],
    exports: new Map(),
    data: [],
  };
  readonly #bytes: Buffer;
  #signatures: Signature[] = [];
  #at = 8;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    while (this.#at < bytes.length) {
      const [id, length] = [this.#number(), this.#number()];
      const end = this.#at + length;
      this.#section(id);
      this.#at = end;
    }
  }

  #take(length: number): Buffer {
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  #byte = (): number => this.#bytes[this.#at++] as number;
  #name = (): string => this.#take(this.#number()).toString();
  #type = (): ValueType => TYPES.get(this.#byte()) ?? unknown('type');
  #signature = (): Signature => this.#signatures[this.#number()] ?? unknown('signature');
  #routine = (): Routine => this.module.routines[this.#number()] ?? unknown('function');

  #number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.#byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  #signed(): bigint {
    for (let value = 0n, shift = 0; ; shift += 7) {
      const byte = this.#byte();
      value |= BigInt(byte & 0x7f) << BigInt(shift);
      if (byte < 0x80) return BigInt.asIntN(shift + 7, value);
    }
  }

  #list<Item>(read: (index: number) => Item): Item[] {
    return Array.from({ length: this.#number() }, (_, index) => read(index));
  }

  #expect(...bytes: number[]): void {
    if (!this.#take(bytes.length).equals(Uint8Array.from(bytes))) unknown('kind of entry');
  }

  #constant(): number {
    this.#expect(0x41);
    const value = Number(this.#signed());
    this.#expect(0x0b);
    return value;
  }

  #declare(imported?: string): void {
    const signature = this.#signature();
    this.module.routines.push({ signature, locals: [...signature.parameters], imported });
  }

  #section(id: number): void {
    const { module } = this;
    if (id === 1) {
      this.#signatures = this.#list(() => {
        this.#expect(0x60);
        return { parameters: this.#list(this.#type), results: this.#list(this.#type) };
      });
    } else if (id === 2) {
      this.#list(() => {
        const [, name] = [this.#name(), this.#name(), this.#expect(0)];
        this.#declare(name);
      });
    } else if (id === 3) {
      this.#list(() => this.#declare());
    } else if (id === 5) {
      module.memories = this.#list(() => (this.#expect(0), this.#number()));
    } else if (id === 6) {
      this.#list(
        () => (this.#expect(0x7f, 1), module.globals.push({ type: 'i32', initial: this.#constant() })),
      );
    } else if (id === 7) {
      this.#list(() => {
        const name = this.#name();
        if (this.#byte() === 0) module.exports.set(name, this.#routine());
        else this.#number();
      });
    } else if (id === 9) {
      this.#expect(1, 0, 0x41, 1, 0x0b);
      module.table.push(...this.#list(this.#routine));
    } else if (id === 10) {
      const defined = module.routines.filter(({ imported }) => imported === undefined);
      this.#list((index) => this.#code(defined[index] as Routine));
    } else if (id === 11) {
      this.#list(() => {
        this.#expect(0);
        module.data.push({ address: this.#constant(), bytes: this.#take(this.#number()) });
      });
    } else if (id !== 0 && id !== 4 && id !== 12) {
      unknown('section');
    }
  }

  #code(routine: Routine): void {
    this.#number();
    this.#list(() => routine.locals.push(...new Array<ValueType>(this.#number()).fill(this.#type())));
    routine.block = {
      name: 'block',
      signature: { parameters: [], results: routine.signature.results },
      body: [],
    };
    const open: Block[] = [routine.block];
    for (let block = open.at(-1); block !== undefined; block = open.at(-1)) {
      const first = this.#byte();
      const name =
        NAMES.get(first === 0xfc ? 0xfc00 + this.#number() : first) ?? unknown(`instruction ${first}`);
      if (name === 'end') open.pop();
      else if (name === 'else') block.otherwise = [];
      else (block.otherwise ?? block.body).push(this.#instruction(name, open));
    }
  }

  #blockSignature(): Signature {
    const code = this.#byte();
    return { parameters: [], results: code === 0x40 ? [] : [TYPES.get(code) ?? unknown('type of block')] };
  }

  #instruction(name: string, open: Block[]): Instruction {
    const target = (): Block => open.at(-1 - this.#number()) as Block;
    switch (IMMEDIATES.get(name)) {
      case 'block':
        open.push({ name, signature: this.#blockSignature(), body: [] });
        return open.at(-1) as Block;
      case 'branch':
        return { name, targets: [...(name === 'br_table' ? this.#list(target) : []), target()] };
      case 'index':
        return { name, value: this.#number() };
      case 'access':
        // The alignment is only a hint.
        if (this.#number() > 3) unknown('memory');
        return { name, value: this.#number() };
      case 'memories':
        this.#expect(...(name === 'memory.copy' ? [0, 0] : [0]));
        return { name };
      case 'integer':
        return { name, value: name === 'i32.const' ? Number(this.#signed()) : this.#signed() };
      case 'float':
        return {
          name,
          value: name === 'f32.const' ? this.#take(4).readUInt32LE() : this.#take(8).readBigUInt64LE(),
        };
      case 'call':
        if (name === 'call') return { name, callee: this.#routine() };
        return { name, signature: this.#signature(), value: this.#number() };
      default:
        return name === 'return' ? { name: 'br', targets: [open[0] as Block] } : { name };
    }
  }
}

export function decodeModule(bytes: Buffer): WasmModule {
  return new Decoder(bytes).module;
}
