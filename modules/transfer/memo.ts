// What a memo asks for. Tokens that reach a module without the call that was meant may be lost in it.
import { schema, type Context } from 'portcullis/sdk';
import type { ResolvedCallback } from './extensions.ts';
import { settings } from './settings.ts';

/** Ours, and those by which other chains call a contract or pass tokens on. */
const CALL_KEYS = ['portcullis', 'wasm', 'evm', 'move', 'dest_callback', 'forward'];
const FORM = '{"portcullis":{"module":"<name>"}}';
/** Whatever the callbacks module says. */
const MAX_CALLBACK_GAS = 10_000_000;

type Fields = Record<string, unknown>;

/** A module to call with the coin, or a handler to hand it to. */
export interface Request {
  readonly module: string;
  readonly isHandler?: true;
  readonly gas?: number;
  readonly calldata?: Uint8Array | undefined;
}

export function parseObject(memo: string): Fields | undefined {
  const text = memo.trim();
  if (!text.startsWith('{')) return undefined;
  try {
    return JSON.parse(text) as Fields;
  } catch {
    return undefined;
  }
}

/** In a memo that is no JSON object: one that was cut short, wrongly quoted or encoded twice. */
function keyInText(memo: string): string | undefined {
  const bare = memo.toLowerCase().replace(/[\s"'\\\u2018-\u201d]+/g, '');
  return CALL_KEYS.find((key) => bare.includes(`{${key}:`) || bare.includes(`,${key}:{`));
}

function keyInObject(fields: Fields): string | undefined {
  return Object.keys(fields).find((key) => {
    const [name, value] = [key.toLowerCase(), fields[key]];
    const isRequest =
      typeof value === 'string' ? value.startsWith('{') : typeof value === 'object' && value !== null;
    return name === 'portcullis' || (isRequest && CALL_KEYS.includes(name));
  });
}

/** As in ibc-go, a key whose value is no object asks for nothing. */
function asksFor(fields: Fields | undefined, key: string): fields is Fields {
  const value = fields?.[key];
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The callbacks module only reads the request. Whom the call goes to is decided here: `party`, or no one. */
function callback(ctx: Context, fields: Fields, key: string, role: string, party: string): Request {
  const { callbacks } = settings(ctx);
  if (callbacks === null) throw new Error(`this chain does not honour ${key}`);
  const { address, gas, calldata } = ctx.call<ResolvedCallback>(callbacks, 'resolve', {
    key,
    request: fields[key],
  });
  const module = ctx.moduleInfo({ address: party })?.name;
  if (address !== party || module === undefined)
    throw new Error(`the address of ${key} must be a module's, and the transfer's ${role}`);
  return {
    module,
    gas: schema.integer({ min: 1, max: MAX_CALLBACK_GAS })(gas, 'gas'),
    calldata: schema.optional(schema.bytes())(calldata, 'calldata'),
  };
}

export function sourceCallback(ctx: Context, memo: string, sender: string): Request | undefined {
  const fields = parseObject(memo);
  return asksFor(fields, 'src_callback')
    ? callback(ctx, fields, 'src_callback', 'sender', sender)
    : undefined;
}

/** A memo that no module honours is only text to an account, and is refused if the receiver may be a module. */
export function requestIn(
  ctx: Context,
  memo: string,
  receiver: string,
  isForModule: boolean,
): Request | undefined {
  if (!memo.includes('{')) return undefined;
  const fields = parseObject(memo);
  const own = schema.optional(schema.object({ module: schema.string() }))(
    fields?.portcullis,
    'memo.portcullis',
  );
  if (own !== undefined) {
    if (receiver !== ctx.addressOf(own.module))
      throw new Error(`the receiver must be the address of ${own.module}`);
    return own;
  }
  if (fields !== undefined) {
    const [handler, other] = Object.entries(settings(ctx).handlers).filter(
      ([key]) => Object.hasOwn(fields, key) && fields[key] !== null,
    );
    const isCallback = asksFor(fields, 'dest_callback');
    if (handler && (other || isCallback))
      throw new Error(`the memo asks for both ${handler[0]} and ${other?.[0] ?? 'dest_callback'}`);
    if (handler) return { module: handler[1], isHandler: true };
    if (isCallback) return callback(ctx, fields, 'dest_callback', 'receiver', receiver);
  }
  const key = isForModule && (fields === undefined ? keyInText(memo) : keyInObject(fields));
  if (key)
    throw new Error(`the memo's ${JSON.stringify(key)} cannot be honoured; a module is called with ${FORM}`);
  return undefined;
}
