// Isolates run on the stack of the thread that calls them. V8 takes its size on trust, and overrunning it is a crash.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { isMainThread, resourceLimits } from 'node:worker_threads';
import { NodeFault } from '../codec/errors.ts';

/** A counted KiB takes nearly two when the engine calls a getter, and compiling a deep function takes 1.3 MiB more. */
const ISOLATE_KIB = 6400;
/** Node's own frames lie below, and V8 allows them 984 KiB. */
const NEEDED_KIB = ISOLATE_KIB + 1024;

let isPrepared = false;

/** In bytes. Not a number where there is no limit, or the system tells none. */
function systemStack(): number {
  try {
    return Number(/^Max stack size +(\S+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1]);
  } catch {
    // Far slower, but it needs no file.
    const report = process.report.getReport() as { userLimits?: { stack_size_bytes?: { soft: unknown } } };
    return Number(report.userLimits?.stack_size_bytes?.soft);
  }
}

/** Throws a NodeFault if this thread's stack is too small for isolates, and else tells V8 how much they may use. */
export function prepareStack(): void {
  if (isPrepared) return;
  const size = isMainThread ? systemStack() / 1024 : Number(resourceLimits.stackSizeMb) * 1024;
  if (size < NEEDED_KIB) {
    const remedy = isMainThread
      ? 'Raise it with `ulimit -s 8192`, or with LimitSTACK=8M under systemd.'
      : 'Give the worker `resourceLimits: { stackSizeMb: 8 }`.';
    throw new NodeFault(
      `Portcullis cannot run modules on a stack of ${size} KiB: they need ${NEEDED_KIB} KiB. ${remedy}`,
    );
  }
  // V8 reads this when an isolate is entered afresh. The process's own isolate keeps the size that it has.
  setFlagsFromString(`--stack-size=${ISOLATE_KIB}`);
  isPrepared = true;
}
