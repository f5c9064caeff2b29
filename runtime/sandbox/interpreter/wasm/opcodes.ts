// The instructions that the instrumenter knows. It refuses a binary with any other, so none can go uncounted.
import type { ValueType } from './module.ts';

const both = (types: string, names: string): string =>
  types
    .split(' ')
    .flatMap((type) => names.split(' ').map((name) => `${type}.${name}`))
    .join(' ');

/** Runs of consecutive opcodes, by the first of each. Those from 0xfc00 take two bytes. */
const RUNS: Record<number, string> = {
  0x00: 'unreachable nop block loop if else',
  0x0b: 'end br br_if br_table return call call_indirect',
  0x1a: 'drop select',
  0x20: 'local.get local.set local.tee global.get global.set',
  0x28: `${both('i32 i64 f32 f64', 'load')} ${both('i32', 'load8_s load8_u load16_s load16_u')}`,
  0x30: both('i64', 'load8_s load8_u load16_s load16_u load32_s load32_u'),
  0x36: `${both('i32 i64 f32 f64', 'store')} ${both('i32 i64', 'store8 store16')} i64.store32 memory.size memory.grow`,
  0x41: both('i32 i64 f32 f64', 'const'),
  0x45: both('i32 i64', 'eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u'),
  0x5b: both('f32 f64', 'eq ne lt gt le ge'),
  0x67: both(
    'i32 i64',
    'clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr',
  ),
  0x8b: both('f32 f64', 'abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign'),
  0xa7: 'i32.wrap_i64',
  0xac: 'i64.extend_i32_s i64.extend_i32_u',
  0xb2: both('f32', 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u demote_f64'),
  0xb7: both('f64', 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u promote_f32'),
  0xbc: 'i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64',
  0xc0: `${both('i32 i64', 'extend8_s extend16_s')} i64.extend32_s`,
  0xfc00: both('i32 i64', 'trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u'),
  0xfc0a: 'memory.copy memory.fill',
};

export const OPCODES = new Map(
  Object.entries(RUNS).flatMap(([first, names]) =>
    names.split(' ').map((name, index) => [name, Number(first) + index] as const),
  ),
);

export const TYPE_CODES: Record<ValueType, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };

/** What follows an opcode. */
export type Immediate =
  'none' | 'block' | 'branch' | 'index' | 'access' | 'memories' | 'integer' | 'float' | 'call';

function immediateOf(name: string): Immediate {
  if (/^(block|loop|if)$/.test(name)) return 'block';
  if (name.startsWith('br')) return 'branch';
  if (name.startsWith('call')) return 'call';
  if (name.startsWith('memory.')) return 'memories';
  if (/^(local|global)\./.test(name)) return 'index';
  if (/\.(load|store)/.test(name)) return 'access';
  if (name.endsWith('.const')) return name.startsWith('i') ? 'integer' : 'float';
  return 'none';
}

export const IMMEDIATES = new Map([...OPCODES.keys()].map((name) => [name, immediateOf(name)]));
