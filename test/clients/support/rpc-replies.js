import { formatTime, toNanoseconds } from '../../../runtime/codec/time.ts';

export const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
export const base64 = (bytes) => Buffer.from(bytes).toString('base64');

const IN_BASE64 = ['signature', 'data', 'shares', 'nodes', 'namespaceId', 'leafHash', 'aunts'];

/** As a node writes it: snake case, and bytes in hexadecimal except under some names. */
function rpcJson(value, name = '') {
  if (value instanceof Uint8Array) return IN_BASE64.includes(name) ? base64(value) : hex(value);
  if (typeof value !== 'object') return typeof value === 'bigint' ? String(value) : value;
  if (Array.isArray(value)) return value.map((item) => rpcJson(item, name));
  if ('nanos' in value) return formatTime(toNanoseconds(value));
  if ('ed25519' in value) return { type: 'tendermint/PubKeyEd25519', value: base64(value.ed25519) };
  const snake = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [snake(key), rpcJson(item, key)]));
}

export const rpcReply = (result) => JSON.stringify({ jsonrpc: '2.0', id: -1, result: rpcJson(result) });
