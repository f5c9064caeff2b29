// What an audit can be told. A key that it passed over could be an invariant that is never checked.
import * as z from 'zod';
import { quote } from '../../codec/errors.ts';
import { checkShape } from '../../codec/json.ts';
import { warnOnce } from '../unknown-options.ts';

const Callable = z.custom((value) => typeof value === 'function', 'must be a function');
const Whole = z.union([z.bigint(), z.int()], 'must be a whole number');
const Coins = z.union(
  [z.string(), z.array(z.strictObject({ denom: z.string(), amount: z.union([Whole, z.string()]) }))],
  'must be text such as 100stake, or a list of { denom, amount }',
);
const START = {
  name: z.string(),
  args: z.unknown(),
  funds: Coins,
  grants: z.looseObject({}),
  admin: z.null(),
};
const CODE = { path: z.string(), source: z.string(), code: z.string() };

const orFunction = (given: z.ZodType, expected: string): z.ZodType =>
  z.union([given, Callable], `must be ${expected}, or a function that gives that`);

/** A list of objects, whose other fields may be left out. */
const listOf = (required: z.ZodRawShape, optional: z.ZodRawShape): z.ZodType =>
  z.array(z.strictObject(optional).partial().extend(required));

export const Spec = z
  .strictObject({
    ...START,
    modules: listOf({ name: z.string() }, { ...START, ...CODE }),
    chain: z.strictObject({ balances: Coins, genesis: z.looseObject({}), time: z.unknown() }).partial(),
    setup: Callable,
    port: z.string(),
    version: z.string(),
    order: z.enum(['ordered', 'unordered']),
    calls: listOf(
      { method: z.string() },
      { module: z.string(), args: z.unknown(), funds: orFunction(Coins, 'coins'), signer: z.int() },
    ),
    transfers: listOf(
      {},
      {
        module: z.string(),
        denom: z.string(),
        amount: Whole,
        memo: orFunction(z.record(z.string(), z.unknown()), 'an object'),
      },
    ),
    signals: listOf({ name: z.string() }, { value: z.unknown(), funds: Coins }),
    packets: z.array(z.union([z.string(), z.instanceof(Uint8Array)], 'must be text or a Uint8Array')),
    invariants: z.record(z.string(), Callable),
    seed: z.int(),
    runs: z.int().min(1),
    steps: z.int().min(1),
  })
  .partial();

/** A program also names the code, which the command takes as its argument. */
const Options = Spec.extend({
  ...z.object({ ...CODE, codeHash: z.string(), engine: z.string() }).partial().shape,
  // The audit has a message of its own for these.
  runs: z.unknown().optional(),
  steps: z.unknown().optional(),
});

const couldBeInvariants = (value: unknown): boolean =>
  [value, ...Object.values(Object(value))].some((each) => typeof each === 'function');

/** A program may pass keys of its own. Those that hold no function are only warned of. */
export function checkOptions(options: object): void {
  for (const issue of Options.safeParse(options).error?.issues ?? []) {
    const owner = issue.path.reduce((part, key) => Reflect.get(part, key) as object, options);
    if (
      issue.code !== 'unrecognized_keys' ||
      issue.keys.some((key) => couldBeInvariants(Reflect.get(owner, key)))
    )
      checkShape(Options, options, 'options');
    else for (const key of issue.keys) warnOnce(`an audit has no option ${quote(key)}, and passes over it`);
  }
}
