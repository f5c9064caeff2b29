import { EMPTY_BYTES, fromBase64 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { RequestInitChain } from '../../codec/schemas/abci.ts';
import type { Context } from '../../store/context.ts';
import type { Machine } from '../machine.ts';
import { handOverModules } from '../modules/handover.ts';
import { paramsOf, writeTime } from '../params/params.ts';
import { sameRules } from '../params/rules.ts';
import { migrate } from '../upgrade/migrations.ts';
import { updateValidators, validatorChanges } from '../validators/validators.ts';
import { checkSuccession } from './exported.ts';
import { atField } from './field.ts';
import { importLists, type GenesisStorage } from './lists.ts';
import { rulesOfGenesis } from './params.ts';
import type { CheckedGenesis } from './schema.ts';

function initValidators(context: Context, genesis: CheckedGenesis, request: RequestInitChain): void {
  const own = genesis.validators.map(({ publicKey, power }) => ({ publicKey: fromBase64(publicKey), power }));
  const consensus = request.validators.map(({ pubKey, power }) => ({
    publicKey: pubKey.ed25519 ?? EMPTY_BYTES,
    power,
  }));
  if (own.length > 0 && consensus.length > 0 && validatorChanges(own, consensus).length > 0) {
    fail(
      'INVALID_ARGUMENT',
      "they differ from the consensus engine's validators; give one list, or two that agree",
    );
  }
  updateValidators(context, [], own.length > 0 ? own : consensus);
}

/** The parameters have been written. */
export function initState(
  machine: Machine,
  context: Context,
  genesis: CheckedGenesis,
  request: RequestInitChain,
  storage: GenesisStorage,
): void {
  const { time } = context.block;
  if (BigInt.asUintN(63, time) !== time)
    fail('INVALID_ARGUMENT', 'the genesis time must lie between 1970 and 2262');
  writeTime(context, time);
  atField('validators', () => initValidators(context, genesis, request));
  const { exported, modules } = genesis;
  if (exported !== undefined) {
    if (modules !== undefined)
      fail('INVALID_ARGUMENT', 'genesis.modules: an exported chain already has its modules');
    atField('exported', () => checkSuccession(machine, context, exported));
  }
  importLists(machine, context, genesis, storage);
  if (exported === undefined) return machine.extensions.initGenesis(context, modules);
  const { authority } = paramsOf(context);
  // Before the migration, which renews only the modules that are the authority's.
  if (exported.authority && exported.authority !== authority)
    handOverModules(context, exported.authority, authority);
  const rules = rulesOfGenesis(genesis, paramsOf(context));
  if (!sameRules(rules, paramsOf(context)))
    atField('exported', () => migrate(machine.extensions.services, context, rules));
}
