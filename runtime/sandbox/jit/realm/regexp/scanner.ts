// Reads the characters and escapes of a pattern, by ECMAScript's grammar and, without the flag `u`, its Annex B.
// Like the parser, it runs both on the host, to check literals, and in the realm, so it uses no built-in by name.
import { charCodeAt, sliceText, uncurry } from '../natives.ts';
import { ANY, complement, DIGITS, FOLDED_WORD, SPACES, WORD, type Ranges } from './sets.ts';

const indexOf = uncurry(String.prototype.indexOf);
export const has = (characters: string, character: string): boolean =>
  character !== '' && indexOf(characters, character) >= 0;

/** Why a pattern is refused. The realm turns it into a SyntaxError, and the compiler into REJECTED_CODE. */
export class BadPattern {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export function reject(reason: string): never {
  throw new BadPattern(reason);
}

export const isLead = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
export const isTrail = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;
export const joinPair = (lead: number, trail: number): number =>
  0x10000 + ((lead - 0xd800) << 10) + (trail - 0xdc00);

function digitValue(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x7a && code < 0x80 ? lower - 0x61 + 10 : 99;
}

export class Scanner {
  readonly source: string;
  readonly isUnicode: boolean;
  readonly ignoresCase: boolean;
  hasNames = false;
  position = 0;

  constructor(source: string, flags: string) {
    this.source = source;
    this.isUnicode = has(flags, 'u');
    this.ignoresCase = has(flags, 'i');
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return sliceText(this.source, this.position + ahead, this.position + ahead + 1);
  }

  eat(text: string): boolean {
    if (sliceText(this.source, this.position, this.position + text.length) !== text) return false;
    this.position += text.length;
    return true;
  }

  character(): number {
    const unit = charCodeAt(this.source, this.position++);
    if (!this.isUnicode || !isLead(unit) || !isTrail(charCodeAt(this.source, this.position))) return unit;
    return joinPair(unit, charCodeAt(this.source, this.position++));
  }

  /** Reads from `fewest` to `most` digits. Gives -1, having read nothing, if there are too few. */
  number(base: number, fewest = 1, most = Infinity): number {
    const start = this.position;
    let value = 0;
    for (
      let digit;
      this.position - start < most && (digit = digitValue(charCodeAt(this.source, this.position))) < base;
      this.position++
    ) {
      value = value * base + digit;
    }
    if (this.position - start >= fewest) return value;
    this.position = start;
    return -1;
  }

  /** After `<`. */
  groupName(): string {
    const start = this.position;
    while (has('_$', this.peek()) || digitValue(charCodeAt(this.source, this.position)) < 36) this.position++;
    const name = sliceText(this.source, start, this.position);
    if (name === '' || digitValue(charCodeAt(name, 0)) < 10 || !this.eat('>'))
      reject('the name of a group must be an ASCII identifier');
    return name;
  }

  /** After a backslash: `\d` and its kind. Undefined, having read nothing, for any other escape. */
  classEscape(): Ranges | undefined {
    const letter = this.peek();
    if (!has(this.isUnicode ? 'dDsSwWpP' : 'dDsSwW', letter)) return undefined;
    this.position++;
    const word = this.isUnicode && this.ignoresCase ? FOLDED_WORD : WORD;
    const ranges = has('dD', letter)
      ? DIGITS
      : has('sS', letter)
        ? SPACES
        : has('wW', letter)
          ? word
          : this.#property();
    return has('DSWP', letter) ? complement(ranges) : ranges;
  }

  /** After a backslash: any escape that stands for one character. */
  characterEscape(isInClass: boolean): number {
    const letter = this.peek();
    if (letter === '') reject('it ends in a backslash');
    const control = indexOf('tnvfr', letter);
    if (control >= 0 && this.eat(letter)) return 9 + control;
    if (letter === 'c') return this.#controlEscape(isInClass);
    if (letter === '0' && !has('0123456789', this.peek(1)) && this.eat('0')) return 0;
    if (!this.isUnicode && has('01234567', letter)) return this.number(8, 1, has('0123', letter) ? 3 : 2);

    const start = this.position;
    const code = this.eat('x') ? this.number(16, 2, 2) : this.eat('u') ? this.#unicodeEscape() : -1;
    if (code >= 0) return code;
    this.position = start;
    const standsForItself = this.isUnicode
      ? has('^$\\.*+?()[]{}|/', letter) || (isInClass && letter === '-')
      : letter !== 'k' || !this.hasNames;
    return standsForItself ? this.character() : reject('it has an invalid escape');
  }

  #property(): Ranges {
    if (this.eat('{Any}')) return ANY;
    if (this.eat('{ASCII}')) return [0, 0x7f];
    return reject('Unicode properties differ between engines; list the ranges of characters instead');
  }

  #controlEscape(isInClass: boolean): number {
    const code = charCodeAt(this.source, this.position + 1);
    const value = digitValue(code);
    if ((value >= 10 && value < 36) || (isInClass && !this.isUnicode && (value < 10 || code === 0x5f))) {
      this.position += 2;
      return code % 32;
    }
    // The backslash then stands for itself, and the c is read next.
    return this.isUnicode ? reject('it has an invalid escape') : 0x5c;
  }

  #unicodeEscape(): number {
    if (this.isUnicode && this.eat('{')) {
      const code = this.number(16);
      return code <= 0x10ffff && this.eat('}') ? code : -1;
    }
    const unit = this.number(16, 4, 4);
    const afterUnit = this.position;
    if (this.isUnicode && unit >= 0 && isLead(unit) && this.eat('\\u')) {
      const next = this.number(16, 4, 4);
      if (next >= 0 && isTrail(next)) return joinPair(unit, next);
    }
    this.position = afterUnit;
    return unit;
  }
}
