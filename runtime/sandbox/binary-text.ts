// `btoa` and `atob` for both realms, as HTML defines them. They use only what is taken here, before a realm replaces it.

const { fromCharCode } = String;
const { defineProperty } = Object;
const codeAt = Function.prototype.call.bind(String.prototype.charCodeAt) as (
  text: string,
  at: number,
) => number;

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const [PADDING, SPACE, INVALID] = [64, 65, 66];
/** For each ASCII character, a character whose code is its digit, or one of the three above. */
const KINDS = Array.from({ length: 128 }, (_, code) => {
  const character = fromCharCode(code);
  const digit = `${DIGITS}=`.indexOf(character);
  return fromCharCode(digit >= 0 ? digit : ' \t\n\f\r'.includes(character) ? SPACE : INVALID);
}).join('');

function refuse(message: string): never {
  const name = { value: 'InvalidCharacterError', writable: true, configurable: true };
  throw defineProperty(new Error(message), 'name', name);
}

export function encodeBinaryText(text: string): string {
  let result = '';
  for (let at = 0, left = text.length; left > 0; at += 3, left -= 3) {
    const first = codeAt(text, at);
    const second = left > 1 ? codeAt(text, at + 1) : 0;
    const third = left > 2 ? codeAt(text, at + 2) : 0;
    if ((first | second | third) > 0xff) refuse('btoa takes only characters up to U+00FF');
    result += fromCharCode(
      codeAt(DIGITS, first >> 2),
      codeAt(DIGITS, ((first & 3) << 4) | (second >> 4)),
      left > 1 ? codeAt(DIGITS, ((second & 15) << 2) | (third >> 6)) : 0x3d,
      left > 2 ? codeAt(DIGITS, third & 63) : 0x3d,
    );
  }
  return result;
}

export function decodeBinaryText(text: string): string {
  let result = '';
  let bits = 0;
  let digits = 0;
  let padding = 0;
  for (let at = 0; at < text.length; at++) {
    const code = codeAt(text, at);
    const kind = code < 128 ? codeAt(KINDS, code) : INVALID;
    if (kind === SPACE) continue;
    if (kind === PADDING) {
      padding++;
    } else {
      if (kind === INVALID || padding > 0) refuse('atob takes only base64');
      bits = (bits << 6) | kind;
      if (++digits < 4) continue;
      result += fromCharCode(bits >> 16, (bits >> 8) & 0xff, bits & 0xff);
      bits = digits = 0;
    }
  }
  if (digits === 1 || (padding > 0 && (digits === 0 || digits + padding !== 4)))
    refuse('atob takes only base64');
  if (digits === 0) return result;
  return result + (digits === 2 ? fromCharCode(bits >> 4) : fromCharCode(bits >> 10, (bits >> 2) & 0xff));
}
