// Reads ibc-go's `src_callback` and `dest_callback` memos, and sets each callback's gas. It holds nothing and calls no
// one: the module whose packet it is makes the call, and only to that packet's own sender or receiver.
import {
  checked,
  defineModule,
  hex,
  schema,
  storedItem,
  type Context,
  type QueryContext,
} from 'portcullis/sdk';
import { requireAdmin } from '../shared/admin.ts';
import type { ResolvedCallback } from '../transfer/extensions.ts';

/** As in ibc-go's sample application and in wasmd. */
const DEFAULT_MAX_GAS = 1_000_000;
/** The most that the transfer module allows. */
const HIGHEST_MAX_GAS = 10_000_000;

const storedMaxGas = storedItem<number>('maxGas');
const maxGas = (ctx: QueryContext): number => storedMaxGas.get(ctx) ?? DEFAULT_MAX_GAS;

/** Other members are passed over, as ibc-go passes them over. */
function resolve(
  ctx: Context,
  { key, request }: { key: string; request: Record<string, unknown> },
): ResolvedCallback {
  const text = (name: string): string =>
    schema.string()(Object.hasOwn(request, name) ? request[name] : '', `${key}.${name}`);
  const [written, limit] = [text('address'), text('gas_limit')];
  if (written.trim() === '') throw new Error(`${key}.address is blank`);
  if (!/^\d*$/.test(limit) || BigInt(limit) >= 1n << 64n)
    throw new Error(`${key}.gas_limit must be a whole number below 2^64`);
  const digits = text('calldata');
  if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits))
    throw new Error(`${key}.calldata must be pairs of hexadecimal digits, with no 0x`);
  const calldata = hex.decode(digits);
  const address = written === written.toUpperCase() ? written.toLowerCase() : written;
  const gas = Math.min(Number(limit) || Infinity, maxGas(ctx));
  return { address, gas, calldata: calldata.length > 0 ? calldata : undefined };
}

export default defineModule({
  funds: 'none',
  execute: {
    // No query, because a paused module still answers those.
    resolve: checked(
      schema.object({ key: schema.string(), request: schema.record(schema.string(), schema.unknown()) }),
      resolve,
    ),
    setMaxGas: checked(
      schema.object({ gas: schema.integer({ min: 1, max: HIGHEST_MAX_GAS }) }),
      (ctx: Context, { gas }) => {
        requireAdmin(ctx);
        storedMaxGas.set(ctx, gas);
        ctx.emit('set_max_gas', { gas });
      },
    ),
  },
  query: { maxGas },
});
