// Arguments that a schema takes, drawn from what the audit's chain really has, so that calls get past their first check.
import fc from 'fast-check';
import type { Coin } from '../../../sdk/handles.ts';
import type { MethodDescription, SchemaDescription } from '../../codec/methods.ts';
import { SECOND } from '../../codec/time.ts';

export interface Surroundings {
  readonly addresses: readonly string[];
  readonly denoms: readonly string[];
  /** The modules' own comes first. */
  readonly channels: readonly string[];
  readonly modules: readonly string[];
  readonly time: bigint;
}

/** Of items, characters and bytes in one value. A schema that asks for more gets one that it refuses. */
const ROOM = 4096;
const AMOUNTS = [1n, 2n, 10n, 100n, 1000n, 1_000_000n];
const DURATIONS = [60n, 3600n, 86_400n];

type Of<Type> = Extract<SchemaDescription, { type: Type }>;
interface Bounds {
  readonly min?: number | string;
  readonly max?: number | string;
}

/** Mostly `likely`, and sometimes `other`. Either may be empty. */
function mostly<Value>(likely: readonly Value[], other: readonly Value[]): fc.Arbitrary<Value> {
  const lists = [likely, likely, likely, other].filter((list) => list.length > 0);
  return fc.oneof(...lists.map((list) => fc.constantFrom(...list)));
}

function wholeNumbers({ min, max }: Bounds, likely: readonly bigint[]): fc.Arbitrary<bigint> {
  const least = min === undefined ? undefined : BigInt(typeof min === 'number' ? Math.ceil(min) : min);
  const most = max === undefined ? undefined : BigInt(typeof max === 'number' ? Math.floor(max) : max);
  const fits = (value: bigint): boolean => value >= (least ?? value) && value <= (most ?? value);
  const edges = [least, most].filter((edge) => edge !== undefined);
  return mostly(likely.filter(fits), [...[0n, -1n].filter(fits), ...edges]);
}

function lengths(
  { min = 0, max = Infinity }: Bounds,
  room: number,
): { minLength: number; maxLength: number } {
  const minLength = Math.max(Math.min(Math.ceil(Number(min)), room), 0);
  return {
    minLength,
    maxLength: Math.max(Math.min(Math.floor(Number(max)), minLength + 3, room), minLength),
  };
}

export class Values {
  readonly #around: Surroundings;

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /** `field` is the name of the nearest key, which hints at what a plain string or number stands for. */
  of(schema: SchemaDescription, field = '', room = ROOM): fc.Arbitrary<unknown> {
    switch (schema.type) {
      case 'boolean':
        return fc.boolean();
      case 'address':
        return fc.constantFrom(...this.#around.addresses);
      case 'denom':
        return mostly(this.#around.denoms, ['absent']);
      case 'string':
        return this.#strings(schema, field, room);
      case 'bytes':
        return fc.uint8Array(lengths(schema, room));
      case 'integer':
        return wholeNumbers(schema, [0n, ...AMOUNTS, ...DURATIONS]).map(Number);
      case 'bigint':
        return wholeNumbers(schema, this.#bigints(field));
      case 'coin':
        return fc.record(
          {
            denom: mostly(schema.denoms ?? this.#around.denoms, schema.denoms?.length ? [] : ['absent']),
            amount: wholeNumbers(schema, AMOUNTS),
          },
          { noNullPrototype: true },
        );
      case 'coins':
        return fc.array(this.of(schema.item), { maxLength: 1 });
      case 'oneOf':
        return fc.constantFrom(...(schema.choices.length > 0 ? schema.choices : ['']));
      case 'literal':
        return fc.constant(schema.value);
      case 'optional':
        return fc.option(this.of(schema.item, field, room), { nil: undefined, freq: 2 });
      case 'union':
        return fc.oneof(...schema.options.map((option) => this.of(option, field, room)));
      case 'array':
      case 'record':
        return this.#collections(schema as Of<'array' | 'record'>, field, room);
      case 'object': {
        const fields = schema.fields.map(
          ({ name, schema: inner }) => [name, this.of(inner, name, room)] as const,
        );
        return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
      }
      default:
        return this.anything();
    }
  }

  anything(): fc.Arbitrary<unknown> {
    return fc.constantFrom<unknown>(
      null,
      true,
      false,
      1,
      1n,
      'a',
      {},
      [],
      ...this.#around.addresses.slice(0, 1),
    );
  }

  /** A rule that names its denominations says that the method wants them. */
  funds(rule: MethodDescription['funds']): fc.Arbitrary<readonly Coin[]> {
    const denoms = this.#around.denoms.filter((denom) => rule === 'any' || rule.includes(denom));
    const some = fc
      .tuple(
        fc.subarray(denoms, { minLength: Math.min(denoms.length, 1), maxLength: Math.min(denoms.length, 2) }),
        this.amounts(),
        this.amounts(),
      )
      .map(([chosen, ...amounts]) =>
        chosen.map((denom, index) => ({ denom, amount: amounts[index] as bigint })),
      );
    return fc.oneof(fc.constant([]), { weight: rule === 'any' ? 1 : 5, arbitrary: some });
  }

  amounts(): fc.Arbitrary<bigint> {
    return fc.constantFrom(...AMOUNTS);
  }

  #bigints(field: string): bigint[] {
    const spans = DURATIONS.map((seconds) => seconds * SECOND);
    const moments = spans.map((span) => this.#around.time + span);
    if (/^(id|index|sequence)$|Id$/.test(field)) return [0n, 1n, 2n];
    if (/^at$|At$|time(stamp)?$|deadline|until|expir|^(start|end|close)s?$/i.test(field)) return moments;
    return /duration|delay|period|timeout/i.test(field) ? spans : AMOUNTS;
  }

  #strings(bounds: Bounds, field: string, room: number): fc.Arbitrary<string> {
    const { addresses, denoms, channels, modules } = this.#around;
    const hints: [RegExp, readonly string[]][] = [
      [/channel/i, channels],
      [/denom/i, denoms],
      [/module/i, modules],
      [/^(to|from)$|address|receiver|recipient|owner/i, addresses],
    ];
    const { minLength } = lengths(bounds, room);
    const fits = ({ length }: string): boolean =>
      length >= minLength && length <= Number(bounds.max ?? length);
    // Few, so that one call names what another made.
    const words = ['a', 'b'].map((letter) => letter.repeat(Math.max(minLength, 1)));
    const likely = hints.find(([pattern]) => pattern.test(field))?.[1] ?? words;
    const other = ['', '__proto__', ...modules, ...denoms, ...channels].filter(fits);
    return mostly(likely.filter(fits), [...other, ...words]);
  }

  #collections(schema: Of<'array' | 'record'>, field: string, room: number): fc.Arbitrary<unknown> {
    const size = lengths(schema, room);
    const left = Math.floor(room / Math.max(size.maxLength, 1));
    const item = this.of(schema.item, field, left);
    if (schema.type === 'array') return fc.array(item, size);
    const entries = fc.array(fc.tuple(this.of(schema.key, '', left).map(String), item), size);
    return entries.map((list) => Object.fromEntries(list.filter(([key]) => key !== '__proto__')));
  }
}
