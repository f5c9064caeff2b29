// Which local an access takes its address from. That needs the operand stack, which the tree of instructions does not show.
import { walk, type Block, type Instruction, type Routine } from './module.ts';

/** How many values an instruction takes and gives. The first that matches counts. */
const ARITIES: readonly (readonly [RegExp, number, number])[] = [
  [/^nop$/, 0, 0],
  [/\.(const|get)$|^memory\.size$/, 0, 1],
  [/\.set$|^(drop|br_if)$/, 1, 0],
  [/\.store/, 2, 0],
  [/^memory\.(copy|fill)$/, 3, 0],
  [/^select$/, 3, 1],
  [/\.(tee|grow|load|eqz|clz|ctz|popcnt|abs|neg|ceil|floor|trunc|nearest|sqrt)/, 1, 1],
  [/\.(wrap|extend|convert|demote|promote|reinterpret)/, 1, 1],
  [/./, 2, 1],
];
const arities = new Map<string, readonly [number, number]>();

function arityOf({ name, callee, signature = callee?.signature }: Instruction): readonly [number, number] {
  if (signature !== undefined) {
    const selector = name === 'if' || name === 'call_indirect' ? 1 : 0;
    return [signature.parameters.length + selector, signature.results.length];
  }
  if (!arities.has(name))
    arities.set(name, ARITIES.find(([pattern]) => pattern.test(name))?.slice(1) as [number, number]);
  return arities.get(name) as [number, number];
}

export const isAssignment = ({ name }: Instruction): boolean => name === 'local.set' || name === 'local.tee';
export const isJump = ({ name }: Instruction): boolean =>
  name === 'br' || name === 'br_table' || name === 'unreachable';

export function assignedIn(instruction: Instruction): Set<number> {
  const locals = new Set<number>();
  walk([instruction], (each) => isAssignment(each) && locals.add(each.value as number));
  return locals;
}

/** For each store whose address is certainly what a local holds as it runs, that local. */
export function storeBases({ block }: Routine): Map<Instruction, number> {
  const bases = new Map<Instruction, number>();
  const stores = new Set<Instruction>();

  function follow(list: readonly Instruction[], { signature }: Block): void {
    let stack: (number | undefined)[] = signature.parameters.map(() => undefined);
    for (const instruction of list) {
      if (isJump(instruction)) return;
      const { name, value, body, otherwise } = instruction;
      for (const arm of [body, otherwise]) if (arm !== undefined) follow(arm, instruction as Block);
      const [taken, given] = arityOf(instruction);
      if (taken > stack.length) throw new Error(`${name} finds too few values`);
      const [address] = stack.splice(stack.length - taken);
      if (name.includes('.store')) {
        if (stores.has(instruction)) throw new Error('one store stands in two places');
        stores.add(instruction);
        if (address !== undefined) bases.set(instruction, address);
      }
      if (stack.length > 0 && (body !== undefined || isAssignment(instruction))) {
        const assigned = assignedIn(instruction);
        stack = stack.map((local) => (assigned.has(local as number) ? undefined : local));
      }
      for (let left = given; left > 0; left--)
        stack.push(name.startsWith('local.') ? (value as number) : undefined);
    }
    // A wrong arity would show here.
    if (stack.length !== signature.results.length)
      throw new Error('a block leaves other values than it says');
  }

  if (block !== undefined) follow(block.body, block);
  return bases;
}
