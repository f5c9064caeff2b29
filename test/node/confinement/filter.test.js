// The filter for each processor, run by an interpreter, for what this machine's kernel cannot be asked.
import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { CALLS, numberOf } from '../../../runtime/node/application/confinement/calls.ts';
import { compileFilter } from '../../../runtime/node/application/confinement/filter.ts';

const PID = 4321;
const PASSWORD = BigUint64Array.of(0x1111_2222_3333_4444n, 0x5555_6666_7777_8888n, 0x9999_aaaa_bbbb_ccccn);
const VERDICTS = { 0x7fff_0000: 'allowed', 0x5_0001: 'EPERM', 0x5_0026: 'ENOSYS' };

/** From the kernel's audit.h and its tables of calls. */
const MACHINES = {
  x64: {
    audit: 0xc000_003e,
    narrow: 0x4000_0003,
    header: '/usr/include/x86_64-linux-gnu/asm/unistd_64.h',
    known: { read: 0, ioctl: 16, clone: 56, execve: 59, kill: 62, fcntl: 72, tgkill: 234, openat: 257 },
    // socket, connect, accept, sendto, sendmsg, bind, listen, fork, vfork, ptrace, unshare, accept4, memfd_create, execveat
    barred: [41, 42, 43, 44, 46, 49, 50, 57, 58, 101, 272, 288, 319, 322],
  },
  arm64: {
    audit: 0xc000_00b7,
    narrow: 0x4000_0028,
    header: '/usr/include/asm-generic/unistd.h',
    known: { read: 63, ioctl: 29, clone: 220, execve: 221, kill: 129, fcntl: 25, tgkill: 131, openat: 56 },
    barred: [198, 203, 202, 206, 211, 200, 201, 117, 97, 242, 279, 281],
  },
};

function interpret(filter, audit, number, values) {
  const data = Buffer.alloc(64);
  data.writeUInt32LE(number);
  data.writeUInt32LE(audit, 4);
  values.forEach((value, index) => data.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), 16 + 8 * index));
  for (let at = 0, accumulator = 0; ; at += 8) {
    const [operation, operand] = [filter.readUInt16LE(at), filter.readUInt32LE(at + 4)];
    if (operation === 0x06) return VERDICTS[operand];
    if (operation === 0x20) accumulator = data.readUInt32LE(operand);
    else if (operation === 0x54) accumulator = (accumulator & operand) >>> 0;
    else if (operation === 0x15) at += 8 * filter[at + (accumulator === operand ? 2 : 3)];
    else throw new Error(`unknown operation ${operation}`);
  }
}

for (const [architecture, { audit, narrow, header, known, barred }] of Object.entries(MACHINES)) {
  describe(`the seccomp filter for ${architecture}`, () => {
    const filter = compileFilter(architecture, PID, PASSWORD);
    const verdict = (number, ...values) => interpret(filter, audit, number, values);
    const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

    (existsSync(header) ? it : it.skip)("numbers calls as the kernel's header does", () => {
      const defined = readFileSync(header, 'utf8').matchAll(/^#define __NR(?:3264)?_(\w+)\s+(\d+)$/gm);
      const numbers = Object.fromEntries(Array.from(defined, ([, name, number]) => [name, Number(number)]));
      numbers.newfstatat ??= numbers.fstatat;
      for (const call of Object.keys(CALLS))
        expect(numberOf(call, architecture), call).to.equal(numbers[call]);
    });

    it('knows no call for sockets, processes or tracing, and none of the newest', () => {
      expect(verdict(known.read)).to.equal('allowed');
      // From 424 on all processors agree: pidfds, io_uring, mounts, clone3 and more. 439 is faccessat2.
      for (const number of [...barred, ...range(424, 439), ...range(440, 1024), 2 ** 32 - 1])
        expect(verdict(number), String(number)).to.equal('ENOSYS');
    });

    it('knows no call of a 32-bit program, or of x32', () => {
      for (const number of range(0, 600)) {
        expect(interpret(filter, narrow, number, [])).to.equal('ENOSYS');
        expect(verdict(0x4000_0000 + number)).to.equal('ENOSYS');
      }
    });

    it('allows an exec only with every bit of the password', () => {
      expect(verdict(known.execve, 1, 2, 3, ...PASSWORD)).to.equal('allowed');
      for (const bit of range(0, 192)) {
        const wrong = PASSWORD.map((word, index) =>
          index === bit >> 6 ? word ^ (1n << BigInt(bit % 64)) : word,
        );
        expect(verdict(known.execve, 1, 2, 3, ...wrong)).to.equal('EPERM');
      }
    });

    it('allows a thread, and no process or namespace', () => {
      const [PTHREAD, SIGCHLD, CLONE_VFORK_VM, CLONE_NEWNET] = [0x3d_0f00, 17, 0x4100, 0x4000_0000];
      expect(verdict(known.clone, PTHREAD)).to.equal('allowed');
      for (const flags of [SIGCHLD, CLONE_VFORK_VM, PTHREAD | CLONE_NEWNET, 0x1_0000n << 32n])
        expect(verdict(known.clone, flags)).to.equal('EPERM');
    });

    it('allows signals to itself, and to no group or other process', () => {
      for (const call of [known.kill, known.tgkill]) {
        expect(verdict(call, PID)).to.equal('allowed');
        for (const target of [0, -1, -PID, PID + 1]) expect(verdict(call, target)).to.equal('EPERM');
      }
    });

    it('refuses to type into a terminal or to give a descriptor an owner, whatever is in the high bits', () => {
      const [FIONBIO, TIOCSTI, TIOCLINUX, FIOSETOWN, F_SETLK, F_SETOWN_EX] = [
        0x5421, 0x5412, 0x541c, 0x8901, 6, 15,
      ];
      expect([verdict(known.ioctl, 2, FIONBIO), verdict(known.fcntl, 2, F_SETLK)]).to.deep.equal([
        'allowed',
        'allowed',
      ]);
      for (const request of [TIOCSTI, TIOCLINUX, FIOSETOWN, FIONBIO * 2 ** 32 + TIOCSTI])
        expect(verdict(known.ioctl, 2, request)).to.equal('EPERM');
      expect(verdict(known.fcntl, 2, F_SETOWN_EX)).to.equal('EPERM');
    });

    it('lets a file be emptied only as it is opened for writing', () => {
      const verdicts = [0, 1, 2, 3].map((access) => verdict(known.openat, -100, 1, access | 0o1000));
      expect(verdicts).to.deep.equal(['EPERM', 'allowed', 'allowed', 'EPERM']);
    });
  });
}
