// Finds the stores that need no mark, because on every way to them another has marked the page of the same address.
// A mark stays until the run is over.
import type { Instruction, Routine } from '../wasm/module.ts';
import { assignedIn, isAssignment, isJump, storeBases } from '../wasm/origins.ts';

/** The locals whose value is an address on a marked page. Undefined where nothing gets to. */
type Marked = ReadonlySet<number> | undefined;

const meet = (one: Marked, other: Marked): Marked =>
  one && other ? new Set([...one].filter((local) => other.has(local))) : (one ?? other);
const without = (marked: ReadonlySet<number>, locals: ReadonlySet<number>): Marked =>
  new Set([...marked].filter((local) => !locals.has(local)));

/** `marksBase` tells a store that marks the page of its address, before its offset is added. */
export function storesOnMarkedPages(
  routine: Routine,
  marksBase: (store: Instruction) => boolean,
): Set<Instruction> {
  const bases = storeBases(routine);
  const found = new Set<Instruction>();
  const atBranchesTo = new Map<Instruction, Marked>();

  function afterBlock(block: Instruction, before: ReadonlySet<number>): Marked {
    if (block.name === 'loop') return afterList(block.body, without(before, assignedIn(block)));
    const fallen = meet(
      afterList(block.body, before),
      block.name === 'if' ? afterList(block.otherwise, before) : undefined,
    );
    return meet(fallen, atBranchesTo.get(block));
  }

  function afterList(list: readonly Instruction[] = [], before: Marked): Marked {
    let marked = before;
    for (const instruction of list) {
      if (marked === undefined) break;
      const base = bases.get(instruction);
      for (const target of instruction.targets ?? [])
        atBranchesTo.set(target, meet(atBranchesTo.get(target), marked));
      if (isJump(instruction)) marked = undefined;
      else if (instruction.body !== undefined) marked = afterBlock(instruction, marked);
      else if (isAssignment(instruction)) marked = without(marked, assignedIn(instruction));
      else if (base === undefined || !marksBase(instruction)) continue;
      else if (marked.has(base)) found.add(instruction);
      else marked = new Set([...marked, base]);
    }
    return marked;
  }

  afterList(routine.block?.body, new Set());
  return found;
}
