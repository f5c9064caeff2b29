// Starts Node behind as much of a wall as this machine can put up.
import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { NodeFault } from '../../../codec/errors.ts';
import { reasonOf } from '../../log.ts';
import { CONNECTIONS, LAUNCHER_DESCRIPTOR, type Confinement, type Plan } from '../protocol.ts';
import { ARCHITECTURES, type Architecture } from './calls.ts';

const LAUNCHER = join(import.meta.dirname, `launcher${extname(import.meta.filename)}`);

export interface Spawned {
  readonly child: ChildProcess;
  /** Never rejects. Send the child nothing until this settles, or the launcher would take the message. */
  readonly confinement: Promise<Confinement>;
}

const unconfined = (gap: string): Confinement => ({ landlock: 0, seccomp: false, gaps: [gap] });

function obstacle(): string | undefined {
  if (process.platform !== 'linux' || !ARCHITECTURES.includes(process.arch as Architecture))
    return `it needs Linux on x64 or arm64, and this is ${process.platform} on ${process.arch}`;
  if (!existsSync('/proc/self/fd')) return '/proc is not mounted';
  try {
    createRequire(import.meta.url)('koffi');
    return undefined;
  } catch (error) {
    return `the package koffi does not load (${reasonOf(error).split('\n')[0]})`;
  }
}

/** It gets no terminal or log file, only a pipe, and no environment, since an operator's may hold secrets. */
function spawnNode(parameters: readonly string[], ...more: 'pipe'[]): ChildProcess {
  const child = spawn(process.execPath, parameters, {
    env: {},
    stdio: ['ignore', 'ignore', 'pipe', 'ipc', ...CONNECTIONS.map(() => 'pipe' as const), ...more],
  });
  if (child.stdio !== undefined) return child;
  // Node reports that as an event too, which would end the node if no one listened.
  child.on('error', () => {});
  throw new NodeFault('cannot start a process: too many files are open');
}

export function spawnUnconfined({ parameters }: Plan, reason: string): Spawned {
  const gap = `the kernel does not confine native code, because ${reason}`;
  return { child: spawnNode(parameters), confinement: Promise.resolve(unconfined(gap)) };
}

export function spawnConfined(plan: Plan): Spawned {
  const reason = obstacle();
  if (reason !== undefined) return spawnUnconfined(plan, reason);
  const child = spawnNode([LAUNCHER, JSON.stringify(plan)], 'pipe');
  // The exec closes this pipe, so the application has no say in what was written to it.
  const told = json(child.stdio.at(LAUNCHER_DESCRIPTOR) as Readable) as Promise<Confinement>;
  return {
    child,
    confinement: told.catch(() => unconfined('the launcher ended before it had confined itself')),
  };
}
