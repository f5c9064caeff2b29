// A check takes seconds, for which the thread that makes blocks cannot stop.
import { parentPort } from 'node:worker_threads';
import type { Problem } from '../authoring/problem.ts';
import { findTypeErrors } from '../authoring/type-errors.ts';
import { stampOf } from './stamps.ts';

export interface TypeCheck {
  readonly problems: Problem[];
  /** Of the files that it read or sought, apart from packages. */
  readonly stamps: Map<string, string>;
}

parentPort?.on('message', (paths: string[]) => {
  const stamps = new Map<string, string>();
  const problems = findTypeErrors(paths, (path) => {
    if (!stamps.has(path) && !path.includes('/node_modules/')) stamps.set(path, stampOf(path));
  });
  parentPort?.postMessage({ problems, stamps } satisfies TypeCheck);
});
