// What Linux's /proc says of a node's processes.
import { readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;

/** Empty once the process has gone. */
export function readProcess(id, name) {
  try {
    return readFileSync(`/proc/${id}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

export function descendantsOf(id) {
  const children = readProcess(id, `task/${id}/children`).match(/\d+/g) ?? [];
  return children.flatMap((child) => [Number(child), ...descendantsOf(child)]);
}

/** Undefined once it has ended. Ids are used again, so `name` has the time of its start too. */
export function describeProcess(id) {
  const fields = readProcess(id, 'stat').split(') ').at(-1).split(' ');
  if (['', 'Z', 'X'].includes(fields[0])) return undefined;
  const seconds = (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
  return { id, name: `${id}@${fields[19]}`, seconds };
}

export const isRunning = ({ id, name }) => describeProcess(id)?.name === name;

/** The processor time of this process's descendants, each as it was when last sampled. */
export class ProcessorTime {
  #seconds = new Map();

  sample() {
    for (const found of descendantsOf(process.pid).map(describeProcess))
      if (found !== undefined) this.#seconds.set(found.name, found.seconds);
  }

  get seconds() {
    return this.#seconds.values().reduce((sum, each) => sum + each, 0);
  }
}
