// The shipped modules' part of a genesis. Each is on unless it says otherwise.
import * as z from 'zod';
import { TRANSFER_MODULE } from '../../../sdk/contract/protocol.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import { atField } from '../genesis/field.ts';
import type { Services } from '../modules/services.ts';
import { SHIPPED_MODULES, type ShippedModule } from './catalog.ts';
import { installShipped, reserveShipped, shippedCode } from './install.ts';

const CHOICES = '{ "code": "…" }, or false for none';
const Choice = z.union([z.strictObject({ code: z.string() }), z.literal(false)], `expected ${CHOICES}`);

export const ShippedGenesis = z.strictObject({
  /** False for a chain without ICS-20. */
  transfer: Choice.optional(),
  /** The other shipped modules, by name. False for none, which is the default where `transfer` is false. */
  applications: z
    .union([z.record(z.string(), Choice), z.literal(false)], `expected false, or for each name ${CHOICES}`)
    .optional(),
});
type ShippedGenesis = z.infer<typeof ShippedGenesis>;

const APPLICATIONS = SHIPPED_MODULES.filter(({ name }) => name !== TRANSFER_MODULE);

/** It spells out the code, so that validators with different releases start from the same state. */
export function defaultShippedGenesis(): ShippedGenesis {
  const codes = SHIPPED_MODULES.map((shipped) => [shipped.name, { code: shippedCode(shipped) }] as const);
  const { [TRANSFER_MODULE]: transfer, ...applications } = Object.fromEntries(codes);
  return { transfer, applications };
}

function choiceOf(
  { transfer, applications = transfer === false ? false : {} }: ShippedGenesis,
  { name }: ShippedModule,
): [field: string, choice: z.infer<typeof Choice> | undefined] {
  if (name === TRANSFER_MODULE) return ['modules.transfer', transfer];
  return [`modules.applications.${name}`, applications && applications[name]];
}

export function initShipped(services: Services, context: Context, genesis: ShippedGenesis): void {
  const names = APPLICATIONS.map(({ name }) => name);
  atField('modules.applications', () => {
    const unknown = Object.keys(genesis.applications || {}).find((name) => !names.includes(name));
    if (unknown !== undefined)
      fail('INVALID_ARGUMENT', `${quote(unknown)} is not one of the applications: ${names.join(', ')}`);
  });
  for (const shipped of SHIPPED_MODULES) {
    const [field, choice] = choiceOf(genesis, shipped);
    atField(field, () => {
      reserveShipped(context, shipped);
      if (choice !== false) installShipped(services, context, shipped, choice?.code);
    });
  }
}
