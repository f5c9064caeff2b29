// Reads what a guest says of places in its code. It is hostile text, and only logs and profiles show it.
import { TICKS_PER_GAS } from './prices.ts';
import type { FunctionGas } from './types.ts';

/** Gives the author's file and line, for a line of the metered code. */
type Locate = (line: number) => string;

const FRAME_LINE = /^(\d+) (.*)$/;
const PROFILE_LINE = /^(\d{1,9}) (\d{1,15}) (.*)$/;
/** The function that the compiler puts around a module's body. */
const WRAPPER = 'instantiate';
/** The library that replays flows. It is under every step, and is one line long. */
export const FLOWS_FILE = 'node_modules/portcullis/flows.js';
export const TOP_LEVEL = { name: '(top level)', place: '' } as const;

/** The engine's words, if any, and the stack in the author's files. */
export function readDetail(text: string, locate: Locate): string | undefined {
  const lines = text.split('\n').flatMap((line, index) => {
    const frame = index === 0 ? null : FRAME_LINE.exec(line);
    if (frame === null) return line === '' ? [] : [line];
    const place = locate(Number(frame[1]));
    if (frame[2] === WRAPPER || place.startsWith(`${FLOWS_FILE}:`)) return [];
    return [`    at ${frame[2] === '' ? place : `${frame[2]} (${place})`}`];
  });
  return lines.length === 0 ? undefined : lines.join('\n');
}

function identify(line: number, name: string, locate: Locate): Omit<FunctionGas, 'gas'> {
  if (line === 0) return { name: '(runtime)', place: '' };
  // Every function of the author's starts a line of its own.
  if (line === 1) return TOP_LEVEL;
  return { name: name === '' ? '(anonymous)' : name, place: locate(line) };
}

/** The costliest first. */
export function readProfile(text: string, locate: Locate): FunctionGas[] {
  const functions = new Map<string, FunctionGas>();
  for (const row of text.split('\n')) {
    const [, line, ticks, given] = PROFILE_LINE.exec(row) ?? [];
    if (given === undefined) continue;
    const { name, place } = identify(Number(line), given, locate);
    const key = `${place} ${name}`;
    functions.set(key, { name, place, gas: (functions.get(key)?.gas ?? 0) + Number(ticks) / TICKS_PER_GAS });
  }
  return [...functions.values()]
    .map((entry) => ({ ...entry, gas: Math.round(entry.gas) }))
    .sort((left, right) => right.gas - left.gas);
}
