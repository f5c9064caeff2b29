// From a place in a bundle to the author's file and line. The bundler leaves a table in the bundle's last line.

const TABLE_MARK = '\n//# lines=';
const MAX_NAME_LENGTH = 200;
/** Starts the numbers of a table of format 2. Those of format 1 have no mark. */
const STEPS_MARK = '2:';
/** A number is written five bits at a time, the lowest first. A digit of the second half says that more follow. */
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const BASE = DIGITS.length / 2;
const VALUES = new Uint8Array(128).map((_, code) => Math.max(DIGITS.indexOf(String.fromCharCode(code)), 0));

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** The last index whose value is at most `value`, in an ascending list. */
function lastAtMost(list: readonly number[], value: number): number {
  let low = -1;
  for (let high = list.length - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if ((list[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class LineIndex {
  readonly #starts = [0];

  constructor(source: string) {
    for (let at = source.indexOf('\n'); at >= 0; at = source.indexOf('\n', at + 1)) this.#starts.push(at + 1);
  }

  /** Counted from 1. */
  lineOf(position: number): number {
    return lastAtMost(this.#starts, position) + 1;
  }

  startOf(line: number): number {
    return this.#starts[line - 1] as number;
  }
}

function writeNumber(value: number): string {
  if (value < BASE) return DIGITS[value] as string;
  return DIGITS[BASE + (value % BASE)] + writeNumber(Math.floor(value / BASE));
}

/**
 * `places[n]` is where line n + 1 of the bundle came from. The table is the files' names, then a number for each line:
 * 2d + 1 if it is d lines on from the last in the source, and 2d if it is d lines back. Before it, a 0 and the number
 * of a file, from 1, change the file. Lines before the first file belong to none.
 */
export function writeLineTable(places: readonly (Place | undefined)[]): string {
  const files = new Map<string, number>();
  let steps = '';
  let last: Place | undefined;
  for (const given of places) {
    const place = given ?? last;
    if (place !== undefined && place.file !== last?.file) {
      if (!files.has(place.file)) files.set(place.file, files.size + 1);
      steps += writeNumber(0) + writeNumber(files.get(place.file) as number);
    }
    const distance = (place?.line ?? 0) - (last?.line ?? 0);
    steps += writeNumber(distance < 0 ? -2 * distance : 2 * distance + 1);
    last = place;
  }
  const names = [...files.keys()].map((name) => encodeURIComponent(name).replaceAll('%2F', '/'));
  return `${TABLE_MARK.slice(1)}${names.join(',')};${STEPS_MARK}${steps}\n`;
}

/** For a line of the bundle, the index of its file and its line there. */
type Lookup = (line: number) => readonly [file: number, line: number] | undefined;

function readSteps(text: string): Lookup {
  const [files, lines] = [new Int32Array(text.length + 1), new Int32Array(text.length + 1)];
  let at = 0;
  const next = (): number => {
    let value = 0;
    for (let shift = 0, digit = BASE; digit >= BASE; shift += 5) {
      digit = VALUES[text.charCodeAt(at++)] ?? 0;
      value |= (digit % BASE) << shift;
    }
    return value >>> 0;
  };
  for (let index = 0, file = 0, line = 0; at < text.length;) {
    const step = next();
    if (step === 0) {
      file = next();
    } else {
      files[++index] = file;
      lines[index] = line += step % 2 === 0 ? -step / 2 : (step - 1) / 2;
    }
  }
  return (line) => (files[line] ? [files[line] - 1, lines[line] as number] : undefined);
}

/** Format 1 has, for each run of lines that follow one another: the distance from the last run, a file, and a line. */
function readRuns(text: string): Lookup {
  const runs = text.split(',').map((number) => Number(number.slice(0, 9)) >>> 0);
  const starts: number[] = [];
  for (let index = 0; index + 2 < runs.length; index += 3)
    starts.push((starts.at(-1) ?? 0) + (runs[index] as number));
  return (line) => {
    const run = lastAtMost(starts, line);
    if (run < 0) return undefined;
    return [runs[3 * run + 1] as number, (runs[3 * run + 2] as number) + line - (starts[run] as number)];
  };
}

function readName(encoded: string | undefined): string {
  try {
    return decodeURIComponent(encoded?.slice(0, MAX_NAME_LENGTH) ?? 'module').replace(
      /[^ -~\xa0-\uffff]/g,
      '?',
    );
  } catch {
    return 'module';
  }
}

/** All that a `LineTable` reads of a source. */
export function tableIn(source: string): string {
  const at = source.lastIndexOf(TABLE_MARK);
  return at < 0 ? '' : source.slice(at + TABLE_MARK.length);
}

/** Reads a table that may be hostile. It can only mislead about its own module. */
export class LineTable {
  readonly #files: string[];
  readonly #lookup: Lookup;

  constructor(source: string) {
    const [files = '', numbers = ''] = tableIn(source).split(';', 2);
    this.#files = files.split(',');
    this.#lookup = numbers.startsWith(STEPS_MARK)
      ? readSteps(numbers.slice(STEPS_MARK.length))
      : readRuns(numbers);
  }

  placeOf(line: number): Place {
    const found = this.#lookup(line);
    return found === undefined
      ? { file: 'module', line }
      : { file: readName(this.#files[found[0]]), line: found[1] };
  }

  describe(line: number): string {
    const place = this.placeOf(line);
    return `${place.file}:${place.line}`;
  }
}
