import { compareBytes, toBase64 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { ValidatorUpdate } from '../../codec/schemas/abci.ts';
import * as schemas from '../../codec/schemas/chain.ts';
import { Validators, type Validator } from '../../codec/schemas/chain.ts';
import { queryRoute, type Routes } from '../../store/routes.ts';
import { messageRoutes, restrictTo } from '../../store/routing.ts';
import { chainStore, readAuthority, readChainValue, type State } from '../params/params.ts';

export const MAX_VALIDATORS = 300;
/** CometBFT's bound. It stops the chain if the application hands it more. */
const MAX_TOTAL_POWER = (2n ** 63n - 1n) / 8n;

function byKey(validators: readonly Validator[]): Map<string, Validator> {
  return new Map(validators.map((validator) => [toBase64(validator.publicKey), validator]));
}

export function readValidators(state: State): Validator[] {
  return Validators.decode(readChainValue(state, 'validators')).validators;
}

/** Stores `current` with the updates applied. Refuses whatever CometBFT would. */
export function updateValidators(
  state: State,
  current: readonly Validator[],
  updates: readonly Validator[],
): void {
  const refuse = (reason: string): never => fail('INVALID_REQUEST', reason);
  if (updates.length > 2 * MAX_VALIDATORS) refuse(`a chain has at most ${MAX_VALIDATORS} validators`);
  if (updates.some(({ publicKey }) => publicKey.length !== 32))
    refuse('a validator has an Ed25519 key of 32 bytes');
  const changes = byKey(updates);
  if (changes.size < updates.length) refuse('a validator is named twice');
  const next = byKey(current);
  for (const [key, update] of changes) {
    if (update.power < 0n) refuse(`the validator ${key} has a negative power`);
    if (update.power > 0n) next.set(key, update);
    else if (!next.delete(key)) refuse(`${key} is given no power, and is not a validator to remove`);
  }
  const validators = [...next.values()].sort((left, right) => compareBytes(left.publicKey, right.publicKey));
  if (validators.length === 0) refuse('a chain needs at least one validator');
  if (validators.length > MAX_VALIDATORS) refuse(`a chain has at most ${MAX_VALIDATORS} validators`);
  if (validators.reduce((total, { power }) => total + power, 0n) > MAX_TOTAL_POWER) {
    refuse(`the validators' total power is above ${MAX_TOTAL_POWER}`);
  }
  chainStore(state).set('validators', Validators.encode({ validators }));
}

/** The net change, since CometBFT refuses two updates of one key, or the removal of a key it never saw. */
export function validatorChanges(
  before: readonly Validator[],
  after: readonly Validator[],
): ValidatorUpdate[] {
  const former = byKey(before);
  const present = byKey(after);
  return [...new Map([...former, ...present])]
    .filter(([key]) => former.get(key)?.power !== present.get(key)?.power)
    .map(([key, { publicKey }]) => ({
      pubKey: { ed25519: publicKey, secp256k1: undefined },
      power: present.get(key)?.power ?? 0n,
    }));
}

export function validatorRoutes(): Routes {
  const messages = messageRoutes(schemas, 'authority', {
    MsgUpdateValidators(context, { updates }) {
      updateValidators(context, readValidators(context), updates);
      for (const { publicKey, power } of updates)
        context.emit('update_validator', { public_key: toBase64(publicKey), power: String(power) });
    },
  });
  const list = queryRoute(
    '/portcullis.chain.v1.Query/Validators',
    schemas.QueryValidatorsRequest,
    Validators,
    (context) => ({ validators: readValidators(context) }),
  );
  return { messages: restrictTo(readAuthority, messages), queries: [list] };
}
