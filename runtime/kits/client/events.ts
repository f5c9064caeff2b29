// A module's events, each once and in the order in which they happened.
import { messageEvents } from '../../chain/results.ts';
import { findShipped } from '../../chain/shipped/catalog.ts';
import { EMPTY_BYTES, upperHex } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { queries } from '../../codec/queries.ts';
import type { ChainEvent } from '../../store/context.ts';
import { BlockFeed, type BlockResults, type FeedOptions } from './blocks.ts';
import { reaching, type Connection } from './connection.ts';

/** By event and attribute, what turns the attribute's text into a value: `String`, `BigInt`, `Number`, `Boolean` or your own. */
export type EventTypes = Readonly<Record<string, Readonly<Record<string, (text: string) => unknown>>>>;

export interface EventOptions<Types extends EventTypes | undefined = undefined> extends FeedOptions {
  /** Only these events are given. Without it all are, with their attributes as text. */
  readonly types?: Types;
  /** The first block to read. The default is the next. */
  readonly fromHeight?: bigint | undefined;
  /** The `cursor` of the last event that was dealt with. */
  readonly after?: string | undefined;
}

interface Emitted<Type, Attributes> {
  /** As the module gave it to `emit`. */
  readonly type: Type;
  readonly attributes: Attributes;
  /** All its attributes, whether or not they have a type. */
  readonly texts: Readonly<Record<string, string>>;
  readonly height: bigint;
  /** Of its transaction. Undefined if the block emitted it, in a scheduled call or a flow that woke. */
  readonly hash: string | undefined;
  /** Its place on the chain, which is the same on every node. */
  readonly cursor: string;
}

export type ModuleEvent<Types extends EventTypes | undefined = undefined> = Types extends EventTypes
  ? {
      [Type in keyof Types]: Emitted<
        Type,
        { readonly [Key in keyof Types[Type]]: ReturnType<Types[Type][Key]> }
      >;
    }[keyof Types]
  : Emitted<string, Readonly<Record<string, string>>>;

interface Start {
  readonly height: bigint;
  /** How many of that block's events to pass over. */
  readonly skipped: number;
}

const PREFIX = 'module-';
/** The chain writes the first attribute, so no module can give another's name there. */
function typeOf({ type, attributes: [first] }: ChainEvent, module: string): string | undefined {
  if (first?.value !== module) return undefined;
  if (first.key === '_module' && type.startsWith(PREFIX)) return type.slice(PREFIX.length);
  return first.key === 'module' && findShipped(module)?.events?.includes(type) ? type : undefined;
}

/** Each with the index of its transaction. */
function eventsOf({ events, transactions }: BlockResults): [ChainEvent, number?][] {
  return [
    ...events.map((event): [ChainEvent] => [event]),
    ...transactions.flatMap(({ code, events }, index) =>
      code === 0 ? messageEvents(events).map((event): [ChainEvent, number] => [event, index]) : [],
    ),
  ];
}

function convert(readers: EventTypes[string], texts: Record<string, string>, what: string): object {
  const entries = Object.entries(readers).map(([key, read]) => {
    if (!Object.hasOwn(texts, key)) fail('INVALID_TYPE', `${what} has no attribute ${quote(key)}`);
    const text = texts[key] as string;
    try {
      // `Boolean` itself is true of any text.
      const value = read === Boolean ? JSON.parse(text) : read(text);
      if (read === Boolean && typeof value !== 'boolean') throw new TypeError();
      if (read === Number && Number.isNaN(value) && text !== 'NaN') throw new TypeError();
      return [key, value];
    } catch {
      return fail(
        'INVALID_TYPE',
        `the attribute ${quote(key)} of ${what} is not of its type: ${quote(text)}`,
      );
    }
  });
  return Object.fromEntries(entries);
}

function readStart({ fromHeight, after }: EventOptions<EventTypes | undefined>): Start | undefined {
  if (after !== undefined) {
    if (fromHeight !== undefined) fail('INVALID_ARGUMENT', 'give fromHeight or after, not both');
    const [, height, place] =
      /^([1-9]\d{0,18})\/(\d{1,9})$/.exec(after) ??
      fail('INVALID_ARGUMENT', `${quote(String(after))} is not an event's cursor`);
    return { height: BigInt(height as string), skipped: Number(place) + 1 };
  }
  if (fromHeight === undefined) return undefined;
  if (!/^[1-9]\d{0,18}$/.test(String(fromHeight)))
    fail('INVALID_ARGUMENT', 'fromHeight is a height, from 1 on');
  return { height: BigInt(fromHeight), skipped: 0 };
}

async function* readEvents(
  feed: BlockFeed,
  module: string,
  start: Start,
  { types, signal }: EventOptions<EventTypes | undefined>,
): AsyncGenerator<Emitted<string, object>, void> {
  try {
    for await (const block of feed.from(start.height)) {
      const { height } = block;
      let transactions: Uint8Array[] | undefined;
      for (const [place, [event, index]] of eventsOf(block).entries()) {
        const type = height === start.height && place < start.skipped ? undefined : typeOf(event, module);
        if (type === undefined || (types !== undefined && !Object.hasOwn(types, type))) continue;
        const cursor = `${height}/${place}`;
        const texts = Object.fromEntries(event.attributes.slice(1).map(({ key, value }) => [key, value]));
        const readers = types?.[type];
        const attributes = readers ? convert(readers, texts, `the event ${quote(type)} at ${cursor}`) : texts;
        if (index !== undefined) transactions ??= await feed.transactions(height);
        const hash = index === undefined ? undefined : upperHex(sha256(transactions?.[index] ?? EMPTY_BYTES));
        signal?.throwIfAborted();
        yield { type, attributes, texts, height, hash, cursor };
      }
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
}

/** Resolves once it is settled where the subscription begins, so that nothing sent after that is missed. */
export async function subscribe<Types extends EventTypes | undefined>(
  connection: Connection,
  chainId: string,
  module: string,
  options: EventOptions<Types>,
): Promise<AsyncGenerator<ModuleEvent<Types>, void>> {
  const feed = new BlockFeed(connection, chainId, options);
  let start = readStart(options);
  // A misspelt name would be silent for ever. From a given place, the module may be gone or yet to come.
  if (start === undefined) {
    await connection.query(queries.module.Module, { name: module });
    start = { height: (await reaching(feed.latest())) + 1n, skipped: 0 };
  }
  return readEvents(feed, module, start, options) as AsyncGenerator<ModuleEvent<Types>, void>;
}
