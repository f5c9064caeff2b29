import * as z from 'zod';
import { checkShape, jsonToValue } from '../../codec/json.ts';
import { fromJson } from '../../codec/protobuf-json.ts';
import { GenesisState } from '../../codec/schemas/ibc-client.ts';
import { DEPLOYER_KINDS, MsgDeploy } from '../../codec/schemas/module.ts';
import { encodeUserValue } from '../../codec/values.ts';
import { importClients } from '../../ibc/client/genesis.ts';
import { reservePort } from '../../ibc/ports.ts';
import type { Context } from '../../store/context.ts';
import { atField } from '../genesis/field.ts';
import { readAuthority } from '../params/params.ts';
import { defaultShippedGenesis, initShipped, ShippedGenesis } from '../shipped/genesis.ts';
import { ruleOnCode } from './engines.ts';
import { registerClientType } from './light-client-types.ts';
import { deploy } from './lifecycle.ts';
import { setPolicy } from './policy.ts';
import { requireModule, reserveName } from './registry.ts';
import type { Services } from './services.ts';

const BankGrant = z.strictObject({
  name: z.string(),
  mintPrefix: z.string().optional(),
  escrowPort: z.string().optional(),
});

const ModulesGenesis = z.strictObject({
  policy: z
    .strictObject({
      deployers: z.enum(DEPLOYER_KINDS),
      addresses: z.array(z.string()).optional(),
      jitAddresses: z.array(z.string()).optional(),
    })
    .optional(),
  /** Hashes of code that anyone may run on jit. */
  approvedCode: z.array(z.string()).optional(),
  /** Each port can be bound only by its module, which only the authority can deploy. */
  reservedPorts: z.array(z.strictObject({ port: z.string(), module: z.string() })).optional(),
  ...ShippedGenesis.shape,
  /** Deployed by the authority, in this order. */
  deploy: z
    .array(
      z.strictObject({
        name: z.string(),
        code: z.string(),
        args: z.unknown().optional(),
        admin: z.string().optional(),
        engine: z.string().optional(),
        grants: z
          .strictObject({
            ports: z.array(z.string()).optional(),
            bank: z.array(BankGrant).optional(),
            addressSpaces: z.array(z.string()).optional(),
          })
          .optional(),
      }),
    )
    .optional(),
  /** Modules from `deploy` that are light clients. */
  clientTypes: z.array(z.strictObject({ type: z.string(), module: z.string() })).optional(),
  /** An export of light clients, as protobuf JSON. */
  clients: z.unknown().optional(),
});
export type ModulesGenesis = z.infer<typeof ModulesGenesis>;

export function defaultModulesGenesis(): ModulesGenesis {
  return {
    policy: { deployers: 'anyone' },
    reservedPorts: [],
    ...defaultShippedGenesis(),
    deploy: [],
  };
}

export function initModules(services: Services, context: Context, section: unknown): void {
  const genesis = checkShape(ModulesGenesis, section ?? {}, 'genesis modules');
  const { policy = { deployers: 'anyone' } } = genesis;
  const sender = readAuthority(context);
  atField('modules.policy', () =>
    setPolicy(services, context, {
      deployers: DEPLOYER_KINDS.indexOf(policy.deployers),
      addresses: policy.addresses ?? [],
      jit: { addresses: policy.jitAddresses ?? [] },
    }),
  );
  for (const [index, codeHash] of (genesis.approvedCode ?? []).entries()) {
    atField(`modules.approvedCode[${index}]`, () =>
      ruleOnCode(services, context, { codeHash, approved: true }),
    );
  }

  for (const [index, { port, module }] of (genesis.reservedPorts ?? []).entries()) {
    atField(`modules.reservedPorts[${index}]`, () => {
      reserveName(context, module);
      reservePort(context, port, module);
    });
  }
  initShipped(services, context, genesis);
  for (const [index, { args, ...rest }] of (genesis.deploy ?? []).entries()) {
    atField(`modules.deploy[${index}]`, () =>
      deploy(
        services,
        context,
        MsgDeploy.create({ ...rest, sender, args: encodeUserValue(jsonToValue(args)) }),
      ),
    );
  }
  for (const [index, { type, module }] of (genesis.clientTypes ?? []).entries()) {
    atField(`modules.clientTypes[${index}]`, () => {
      const { codeHash } = requireModule(context, module);
      registerClientType(services, context, { clientType: type, module, codeHash });
    });
  }
  if (genesis.clients !== undefined) {
    atField('modules.clients', () =>
      importClients(services.clients, context, fromJson(GenesisState, genesis.clients)),
    );
  }
}
