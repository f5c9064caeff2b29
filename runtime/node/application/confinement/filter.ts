// The seccomp filter: a list of what is allowed, so that a call which Linux gains later is refused too.
import { FREE_CALLS, numberOf, type Architecture, type Call, type CHECKED_CALLS } from './calls.ts';

/** Holds if one 32-bit word of the arguments, under the mask, has the value. */
type Condition = readonly [word: number, value: number, mask?: number];
/** A call is allowed if all the conditions of any one row hold. */
type Rule = readonly (readonly Condition[])[];
type Instruction = readonly [operation: number, operand: number, ifTrue?: number, ifFalse?: number];

const [LOAD, AND, JUMP_IF_EQUAL, RETURN] = [0x20, 0x54, 0x15, 0x06];
/** Places in the kernel's `seccomp_data`. */
const [NUMBER, ARCHITECTURE, ARGUMENTS] = [0, 4, 16];
const AUDIT_ARCHITECTURES = { x64: 0xc000_003e, arm64: 0xc000_00b7 };

const ALLOW: Instruction = [RETURN, 0x7fff_0000];
/** EPERM */
const REFUSE: Instruction = [RETURN, 0x5_0001];
/** ENOSYS, at which libraries fall back on an older call, as from clone3 and io_uring. */
const UNKNOWN: Instruction = [RETURN, 0x5_0026];

const [O_RDONLY, O_WRONLY, O_RDWR, O_ACCMODE, O_TRUNC] = [0, 1, 2, 3, 0o1000];
const SET_ID_BITS = 0o6000;
const CLONE_THREAD = 0x1_0000;
const CLONE_NAMESPACES = 0x7e02_0000;
/** Duplicating, flags and locks. Not F_SETOWN, F_SETSIG or leases, with which a descriptor signals a process. */
const FCNTL_COMMANDS = [0, 1, 2, 3, 4, 5, 6, 7, 1030];
/** FIONREAD and FIONBIO. Nothing that a terminal, a network interface or a file system answers. */
const IOCTL_REQUESTS = [0x541b, 0x5421];
/** Naming a thread or a region of memory. */
const PRCTL_OPTIONS = [15, 16, 0x5356_4d41];

/** The kernel reads only the low half of each argument that is checked this way. */
const low = (argument: number): number => 2 * argument;
const oneOf = (argument: number, values: readonly number[]): Rule =>
  values.map((value) => [[low(argument), value]]);

/** Before its third version, Landlock lets a file be emptied by an `open` that does not ask to write. */
function opening(flags: number): Rule {
  const isPlain: Condition = [low(flags + 1), 0, SET_ID_BITS];
  return [
    [[low(flags), O_RDONLY, O_ACCMODE | O_TRUNC], isPlain],
    [[low(flags), O_WRONLY, O_ACCMODE], isPlain],
    [[low(flags), O_RDWR, O_ACCMODE], isPlain],
  ];
}

function rules(pid: number, password: BigUint64Array): Record<keyof typeof CHECKED_CALLS, Rule> {
  return {
    open: opening(1),
    openat: opening(2),
    clone: [[[low(0), CLONE_THREAD, CLONE_THREAD | CLONE_NAMESPACES]]],
    execve: [Array.from(new Uint32Array(password.buffer), (value, index) => [low(3) + index, value])],
    kill: oneOf(0, [pid]),
    tgkill: oneOf(0, [pid]),
    fcntl: oneOf(1, FCNTL_COMMANDS),
    ioctl: oneOf(1, IOCTL_REQUESTS),
    prctl: oneOf(0, PRCTL_OPTIONS),
    prlimit64: oneOf(0, [0]),
  };
}

function compileRow(conditions: readonly Condition[]): Instruction[] {
  // From the end, since a condition that fails jumps over all that follows it.
  return conditions.reduceRight<Instruction[]>(
    (rest, [word, value, mask]) => [
      [LOAD, ARGUMENTS + 4 * word],
      ...(mask === undefined ? [] : [[AND, mask] as const]),
      [JUMP_IF_EQUAL, value, 0, rest.length],
      ...rest,
    ],
    [ALLOW],
  );
}

function encode(program: readonly Instruction[]): Buffer {
  const bytes = Buffer.alloc(8 * program.length);
  for (const [index, [operation, operand, ifTrue = 0, ifFalse = 0]] of program.entries()) {
    bytes.writeUInt16LE(operation, 8 * index);
    bytes.writeUInt8(ifTrue, 8 * index + 2);
    bytes.writeUInt8(ifFalse, 8 * index + 3);
    bytes.writeUInt32LE(operand, 8 * index + 4);
  }
  return bytes;
}

/**
 * The filter for the process `pid`, in classic BPF. It allows `execve` only with the three words of `password` in
 * the arguments that this call does not use.
 */
export function compileFilter(architecture: Architecture, pid: number, password: BigUint64Array): Buffer {
  const forCall = (call: string, body: readonly Instruction[]): Instruction[] => {
    const number = numberOf(call as Call, architecture);
    return number === undefined ? [] : [[JUMP_IF_EQUAL, number, 0, body.length], ...body];
  };
  return encode([
    // A 64-bit process can make 32-bit calls, whose numbers mean other things. Those of x32 match nothing below.
    [LOAD, ARCHITECTURE],
    [JUMP_IF_EQUAL, AUDIT_ARCHITECTURES[architecture], 1, 0],
    UNKNOWN,
    [LOAD, NUMBER],
    ...Object.entries(rules(pid, password)).flatMap(([call, rule]) =>
      forCall(call, [...rule.flatMap(compileRow), REFUSE]),
    ),
    ...Object.keys(FREE_CALLS).flatMap((call) => forCall(call, [ALLOW])),
    UNKNOWN,
  ]);
}
