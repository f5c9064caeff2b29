// What an incoming memo asks for. Tokens that reach a module without the call that was meant may be lost in it.
import { schema } from 'portcullis/sdk';

/** Ours, and those by which other chains call a contract or pass tokens on. */
const CALL_KEYS = ['portcullis', 'wasm', 'evm', 'move', 'dest_callback', 'forward'];
const FORM = '{"portcullis":{"module":"<name>"}}';

function parseObject(memo: string): Record<string, unknown> | undefined {
  const text = memo.trim();
  if (!text.startsWith('{')) return undefined;
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

/** In a memo that is no JSON object: one that was cut short, wrongly quoted or encoded twice. */
function keyInText(memo: string): string | undefined {
  const bare = memo.toLowerCase().replace(/[\s"'\\\u2018-\u201d]+/g, '');
  return CALL_KEYS.find((key) => bare.includes(`{${key}:`) || bare.includes(`,${key}:{`));
}

function keyInObject(fields: Record<string, unknown>): string | undefined {
  return Object.keys(fields).find((key) => {
    const [name, value] = [key.toLowerCase(), fields[key]];
    const isRequest =
      typeof value === 'string' ? value.startsWith('{') : typeof value === 'object' && value !== null;
    return name === 'portcullis' || (isRequest && CALL_KEYS.includes(name));
  });
}

/** The module that the memo calls. An account's memo is only text unless it has our own form. */
export function calledModule(memo: string, isForModule: boolean): string | undefined {
  if (!memo.includes('{')) return undefined;
  const fields = parseObject(memo);
  const request = schema.optional(schema.object({ module: schema.string() }))(
    fields?.portcullis,
    'memo.portcullis',
  );
  if (request !== undefined || !isForModule) return request?.module;
  const key = fields === undefined ? keyInText(memo) : keyInObject(fields);
  if (key !== undefined)
    throw new Error(`the memo's ${JSON.stringify(key)} cannot be honoured; a module is called with ${FORM}`);
  return undefined;
}
