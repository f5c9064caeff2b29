// Which functions can be part of a recursion, so that the rest need no check of their own.
import { walk, type Routine, type WasmModule } from '../wasm/module.ts';

export interface CallGraph {
  /** Every circle of calls passes through one of these. They include all that an indirect call can reach. */
  readonly guarded: ReadonlySet<Routine>;
  /** A function comes after all that it calls, apart from those that are guarded. */
  readonly calleesFirst: readonly Routine[];
}

export function calleesOf({ block }: Routine): Set<Routine> {
  const callees = new Set<Routine>();
  walk(block?.body, ({ callee }) => callee && callees.add(callee));
  return callees;
}

/** Leaves out what no export and no slot of the table leads to. */
export function dropUnreachable(module: WasmModule): void {
  const reached = new Set([...module.exports.values(), ...module.table]);
  for (const routine of reached) for (const callee of calleesOf(routine)) reached.add(callee);
  module.routines = module.routines.filter((routine) => reached.has(routine));
}

/** `preferred` are guarded in any case. An import counts as a recursion, since the kernel may call back. */
export function studyCalls(module: WasmModule, preferred: readonly Routine[]): CallGraph {
  const guarded = new Set([...preferred, ...module.table, ...module.routines.filter(({ block }) => !block)]);
  const done = new Set<Routine>();
  const open = new Set<Routine>();
  function visit(routine: Routine): void {
    open.add(routine);
    for (const callee of calleesOf(routine)) {
      if (open.has(callee)) guarded.add(callee);
      else if (!guarded.has(callee) && !done.has(callee)) visit(callee);
    }
    open.delete(routine);
    done.add(routine);
  }
  for (const routine of [...guarded, ...module.routines]) if (!done.has(routine)) visit(routine);
  return { guarded, calleesFirst: [...done].filter(({ block }) => block !== undefined) };
}
