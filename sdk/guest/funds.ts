// A definition's `funds`: what each method may be sent.
import { TRANSFER_RECEIVED } from '../contract/protocol.ts';
import type { FundsRule, ModuleDefinition } from '../module.ts';
import { context } from './context.ts';
import { hostError } from './host.ts';

const isList = (value: unknown): value is readonly string[] =>
  Array.isArray(value) && value.every((denom) => typeof denom === 'string');

/** At deployment, so that a misspelt name does not leave its method with another rule. */
export function checkFundsRules({ funds, execute, flows, transfer }: ModuleDefinition): void {
  if (funds === undefined || funds === 'none') return;
  if (typeof funds !== 'object' || funds === null || Array.isArray(funds))
    throw hostError(
      'REJECTED_CODE',
      `funds in the module must be 'none', or an object with a rule for each method`,
    );
  for (const [name, rule] of Object.entries(funds)) {
    const isCallback = name === 'init' || (name === TRANSFER_RECEIVED && transfer?.onReceived !== undefined);
    if (!isCallback && !Object.hasOwn({ ...execute, ...flows }, name)) {
      const known = `init, an execute method, a flow or the module's ${TRANSFER_RECEIVED}`;
      throw hostError('REJECTED_CODE', `funds names ${JSON.stringify(name)}, which is not ${known}`);
    }
    if (rule !== 'none' && rule !== 'any' && typeof rule !== 'function' && !isList(rule)) {
      const forms = `'none', 'any', a list of denominations or a function that gives one`;
      throw hostError('REJECTED_CODE', `${name} in funds must be ${forms}`);
    }
  }
}

export function fundsRuleOf({ funds }: ModuleDefinition, method: string): FundsRule {
  if (funds === undefined) return 'any';
  // To have `onReceived` at all is to expect tokens.
  const unlisted = method === TRANSFER_RECEIVED ? 'any' : 'none';
  return funds !== 'none' && Object.hasOwn(funds, method) ? (funds[method] as FundsRule) : unlisted;
}

/** Fails the call, and so returns its funds, unless the method takes them all. */
export function checkFunds(definition: ModuleDefinition, method: string): void {
  const rule = fundsRuleOf(definition, method);
  if (rule === 'any') return;
  const sent = context.funds;
  if (sent.length === 0) return;
  const denoms: unknown = rule === 'none' ? [] : typeof rule === 'function' ? rule(context) : rule;
  // A string has `includes` too, and would let in any part of itself.
  if (!isList(denoms)) throw new TypeError(`${method} in funds must give a list of denominations`);
  const unwanted = sent.find(({ denom }) => !denoms.includes(denom));
  if (unwanted === undefined) return;
  const takes = denoms.length === 0 ? 'no funds' : `only ${denoms.slice(0, 20).join(', ')}`;
  throw hostError(
    'INVALID_COINS',
    `${method} takes ${takes}, and was sent ${unwanted.amount}${unwanted.denom}`,
  );
}
