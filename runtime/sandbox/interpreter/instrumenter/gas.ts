// Counts every instruction, and touches the counter as seldom as it can.
//
// At each place in the code, a fixed amount is *owed*: the price of what has run since the counter was last lowered. Where
// ways meet, they must agree on it. Each pays or gets back the difference, and one that owes a little less is just
// rounded up, so no way is ever charged below its price. A function hands what it owes to its caller. The counter is
// tested where a loop repeats and where a guarded function returns, since nothing else can run without bound.
import { Globals } from '../layout.ts';
import { code } from '../wasm/assemble.ts';
import type { Block, Instruction, Routine } from '../wasm/module.ts';
import type { CallGraph } from './call-graph.ts';
import { chasingFuel, fuelFor } from './weights.ts';

/** How far a way may be rounded up, to save it a payment. */
const ROUNDING = 24;

export const testFuel = (): Instruction[] =>
  code`global.get ${Globals.fuel} i64.const 0 i64.lt_s if unreachable end`;

function payment(fuel: number): Instruction[] {
  return code`global.get ${Globals.fuel} i64.const ${fuel} i64.sub global.set ${Globals.fuel}`;
}

/** One way to the end of a block. */
interface Way {
  readonly owed: number;
  /** Absent for a table's branch, which has no room for code of its own. */
  readonly pay?: (instructions: Instruction[]) => void;
}

/** Stands for instructions that are decided on later. */
const slot = (): Block => ({ name: 'slot', signature: { parameters: [], results: [] }, body: [] });

class Meter {
  readonly #owedOnReturn: ReadonlyMap<Routine, number>;
  readonly #ways = new Map<Instruction, Way[]>();
  /** What is owed at the top of each loop. */
  readonly #loops = new Map<Instruction, number>();

  constructor(owedOnReturn: ReadonlyMap<Routine, number>) {
    this.#owedOnReturn = owedOnReturn;
  }

  /** Gives what is owed after the block, or undefined if nothing gets there. */
  block(block: Block, owed: number): number | undefined {
    const ways: Way[] = [];
    this.#ways.set(block, ways);
    if (block.name === 'loop') this.#loops.set(block, owed);
    const start = owed + (block.name === 'loop' ? chasingFuel(block) : 0);
    if (block.name === 'if') block.otherwise ??= [];
    for (const arm of block.name === 'if' ? (['body', 'otherwise'] as const) : (['body'] as const)) {
      const output: Instruction[] = [];
      const left = this.#list(block[arm] as Instruction[], start, output);
      if (left !== undefined) ways.push({ owed: left, pay: (instructions) => output.push(...instructions) });
      block[arm] = output;
    }
    if (ways.length === 0) return undefined;
    const least = Math.min(...ways.map((way) => way.owed));
    const agreed = Math.max(
      ...ways.filter((way) => !way.pay || way.owed <= least + ROUNDING).map((way) => way.owed),
    );
    for (const way of ways)
      if (way.owed > agreed || way.owed < agreed - ROUNDING) way.pay?.(payment(way.owed - agreed));
    return agreed;
  }

  #list(list: readonly Instruction[], start: number, output: Instruction[]): number | undefined {
    let owed: number | undefined = start;
    for (const instruction of list) {
      owed += fuelFor(instruction) + (this.#owedOnReturn.get(instruction.callee as Routine) ?? 0);
      if (instruction.targets !== undefined) {
        owed = this.#branch(instruction, owed, output);
      } else {
        output.push(instruction);
        if (instruction.body !== undefined) owed = this.block(instruction as Block, owed);
        if (instruction.name === 'unreachable') return undefined;
      }
      if (owed !== undefined) continue;
      output.push({ name: 'unreachable' });
      return undefined;
    }
    return owed;
  }

  #branch(branch: Instruction, owed: number, output: Instruction[]): number | undefined {
    const targets = [...new Set(branch.targets)] as Block[];
    const [target] = targets as [Block];
    if (branch.name === 'br_table') {
      const tops = targets.flatMap((each) => this.#loops.get(each) ?? []);
      const left = Math.min(owed, ...tops);
      if (tops.length > 0) output.push(...payment(owed - left), ...testFuel());
      output.push(branch);
      for (const each of targets) if (each.name !== 'loop') this.#ways.get(each)?.push({ owed: left });
      return undefined;
    }
    const place = slot();
    place.body = [branch];
    output.push(place);
    const pay = (instructions: Instruction[]): void => {
      const body = [...instructions, { name: 'br', targets }];
      // What the branch carries passes through.
      const carried = target.name === 'loop' ? [] : target.signature.results;
      const signature = { parameters: carried, results: carried };
      place.body = branch.name === 'br' ? body : [{ name: 'if', signature, body }];
    };
    if (target.name !== 'loop') this.#ways.get(target)?.push({ owed, pay });
    else pay([...payment(owed - (this.#loops.get(target) as number)), ...testFuel()]);
    return branch.name === 'br' ? undefined : owed;
  }
}

function fillSlots(list: readonly Instruction[]): Instruction[] {
  return list.flatMap((instruction) => {
    if (instruction.name === 'slot') return instruction.body as Instruction[];
    if (instruction.body !== undefined) instruction.body = fillSlots(instruction.body);
    if (instruction.otherwise !== undefined) instruction.otherwise = fillSlots(instruction.otherwise);
    return instruction;
  });
}

export function countGas({ guarded, calleesFirst }: CallGraph): void {
  const owedOnReturn = new Map<Routine, number>();
  for (const routine of calleesFirst) {
    const inner = routine.block as Block;
    const owed = new Meter(owedOnReturn).block(inner, routine.locals.length >> 2) ?? 0;
    const settling = guarded.has(routine) ? [...payment(owed), ...testFuel()] : [];
    routine.block = { ...inner, body: [...fillSlots([inner]), ...settling] };
    if (!guarded.has(routine)) owedOnReturn.set(routine, owed);
  }
}
