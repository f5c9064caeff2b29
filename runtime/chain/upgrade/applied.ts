// The upgrades that a chain has been through, in the store `upgrade` under the Cosmos SDK's keys:
//   \x01<height in eight bytes><name>
import { fromUint64Bytes, fromUtf8, toUint64Bytes, toUtf8 } from '../../codec/bytes.ts';
import { UPGRADE_STORE } from '../../ibc/client/upgrade-plan.ts';
import { PRESENT } from '../../ibc/keys.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { fromKey, toKey, type KeyValueStore } from '../../store/types.ts';

const HEIGHT_BYTES = 8;

function records(context: Context): KeyValueStore {
  return new PrefixStore(context.store(UPGRADE_STORE), '\x01');
}

/** Lazy, the latest first. */
export function* appliedUpgrades(context: Context): Generator<{ name: string; height: bigint }, undefined> {
  for (const [key] of records(context).range({ reverse: true })) {
    const bytes = fromKey(key);
    yield {
      name: fromUtf8(bytes.subarray(HEIGHT_BYTES)),
      height: fromUint64Bytes(bytes.subarray(0, HEIGHT_BYTES)),
    };
  }
}

export function appliedHeight(context: Context, name: string): bigint | undefined {
  for (const applied of appliedUpgrades(context)) if (applied.name === name) return applied.height;
  return undefined;
}

export function recordApplied(context: Context, name: string): void {
  records(context).set(toKey(toUint64Bytes(context.block.height)) + toKey(toUtf8(name)), PRESENT);
}
