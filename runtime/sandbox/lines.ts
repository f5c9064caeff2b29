// From a place in a bundle to the author's file and line. The bundler leaves a table in the bundle's last line.

const TABLE_MARK = '\n//# lines=';
const MAX_NAME_LENGTH = 200;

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
}

/**
 * `places[n]` is where line n + 1 of the bundle came from. The table is the files' names, then for each run of
 * lines that follow one another: the distance from the last run, a file, and a line.
 */
export function writeLineTable(places: readonly (Place | undefined)[]): string {
  const files = new Map<string, number>();
  const runs: number[] = [];
  let run: (Place & { start: number }) | undefined;
  places.forEach((place, index) => {
    if (place === undefined) return;
    if (place.file === run?.file && place.line - run.line === index + 1 - run.start) return;
    if (!files.has(place.file)) files.set(place.file, files.size);
    runs.push(index + 1 - (run?.start ?? 0), files.get(place.file) as number, place.line);
    run = { ...place, start: index + 1 };
  });
  const names = [...files.keys()].map((name) => encodeURIComponent(name).replaceAll('%2F', '/'));
  return `${TABLE_MARK.slice(1)}${names.join(',')};${runs.join(',')}\n`;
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

/** Reads a table that may be hostile. It can only mislead about its own module. */
export class LineTable {
  readonly #files: string[];
  readonly #runs: number[];
  readonly #starts: number[] = [];

  constructor(source: string) {
    const at = source.lastIndexOf(TABLE_MARK);
    const [files = '', runs = ''] = at < 0 ? [] : source.slice(at + TABLE_MARK.length).split(';', 2);
    this.#files = files.split(',');
    this.#runs = runs.split(',').map((number) => Number(number.slice(0, 9)) >>> 0);
    for (let index = 0; index + 2 < this.#runs.length; index += 3) {
      this.#starts.push((this.#starts.at(-1) ?? 0) + (this.#runs[index] as number));
    }
  }

  placeOf(line: number): Place {
    const run = lastAtMost(this.#starts, line);
    if (run < 0) return { file: 'module', line };
    const file = readName(this.#files[this.#runs[3 * run + 1] as number]);
    return { file, line: (this.#runs[3 * run + 2] as number) + line - (this.#starts[run] as number) };
  }

  describe(line: number): string {
    const place = this.placeOf(line);
    return `${place.file}:${place.line}`;
  }
}
