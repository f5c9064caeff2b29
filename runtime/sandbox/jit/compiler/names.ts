// How names and constants are printed.
import { PREFIX, type Helper } from '../helper-names.ts';

/** Letters that every engine has known for decades. acorn may know newer ones than V8 does. */
const PORTABLE_NAME = /^[\w$À-ÖØ-öø-ɏΑ-ΡΣ-ωЀ-ҁぁ-ゔァ-ヺ一-龥가-힣]+$/;
const NOT_ASCII = /[^ -~]/g;

const hexOf = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, '0');

export function helper(name: Helper): string {
  return PREFIX + name;
}

/** A name of the compiler's own. Helpers' names have no digits or underscores, so the two never meet. */
export function internal(name: string): string {
  return `${PREFIX}0${name}`;
}

export function isPortable(name: string): boolean {
  return PORTABLE_NAME.test(name);
}

/** A module's variable or label. One that could name the meter, or look like a direct `eval`, is renamed. */
export function variable(name: string): string {
  if (isPortable(name) && !name.startsWith(PREFIX) && name !== 'eval' && name !== 'default') return name;
  return `${PREFIX}_${name.replace(/[^A-Za-z0-9]/g, (character) => `_${hexOf(character)}`)}`;
}

export function privateName(name: string): string {
  return `#${variable(name)}`;
}

export function quoted(text: string): string {
  return JSON.stringify(text).replace(NOT_ASCII, (character) => `\\u${hexOf(character)}`);
}

/** Joins without copying: `Array.join` would copy the code again at every level of nesting. */
export function joined(parts: readonly string[], separator = ','): string {
  let code = parts[0] ?? '';
  for (let index = 1; index < parts.length; index++) code += separator + parts[index];
  return code;
}
