// A module's read access to light clients. Their state is public, so any module can have a handle for any.
import { Operation } from '../../../sdk/contract/protocol.ts';
import { clientCapabilityId, resourceParts } from '../../capability/identifiers.ts';
import { CelestiaClient } from '../../clients/celestia/client.ts';
import { toUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { TypedClient } from '../../ibc/client/clients.ts';
import { clientErrors } from '../../ibc/client/errors.ts';
import type { NonMembershipClaim } from '../../ibc/client/light-client.ts';
import type { Context } from '../../store/context.ts';
import type { Invocation } from '../modules/invocation.ts';
import type { Frame } from './frame.ts';
import { reads, type HostCall, type HostCalls } from './host-call.ts';
import { asHeight } from './ibc.ts';
import { asBytes, asFields, asList, asText, asUint64, optional, type Parameters } from './parameters.ts';

const MAX_PATH_PARTS = 8;
const CLAIM_FIELDS = ['height', 'path', 'proof', 'delayTime', 'delayBlocks'] as const;

const clientOf = (capability: Capability): string => resourceParts(capability)[0] as string;

/** A light client runs in the middle of core IBC's handlers, so it may change nothing but its client's store. */
export function checkClientEffect({ client }: Invocation, operation: number): void {
  if (client === undefined) return;
  if (client.mayWrite && (operation === Operation.storeSet || operation === Operation.storeDelete)) return;
  fail('NOT_PERMITTED', "a light client can change only its client's store, and not while it verifies");
}

function idBehind(frame: Frame, context: Context, parameters: Parameters): string {
  return clientOf(frame.resolve(context, parameters.at(0), 'client'));
}

/** Counts a use of the handle if the proof holds, except where nothing may be written. */
function verifies(verify: (client: TypedClient, claim: unknown) => unknown): HostCall {
  return reads((frame, context, parameters) =>
    context.atomically(
      (branch) => {
        const { capability } = frame.authorize(branch, parameters.at(0), 'client', 'verify');
        return verify(frame.services.clients.getActive(branch, clientOf(capability)), parameters.at(1));
      },
      () => frame.invocation.entry !== 'query' && frame.invocation.entry !== 'client',
    ),
  );
}

function asClaim(fields: Record<(typeof CLAIM_FIELDS)[number], unknown>): NonMembershipClaim {
  return {
    height: asHeight(fields.height, 'height'),
    path: asList(fields.path, 'path', MAX_PATH_PARTS).map((part) =>
      typeof part === 'string' ? toUtf8(part) : asBytes(part, 'a part of the path that is not text'),
    ),
    proof: asBytes(fields.proof, 'proof'),
    delayTime: optional(fields.delayTime, 'delayTime', asUint64) ?? 0n,
    delayBlocks: optional(fields.delayBlocks, 'delayBlocks', asUint64) ?? 0n,
  };
}

function celestiaOf({ id, light }: TypedClient): CelestiaClient {
  return light instanceof CelestiaClient
    ? light
    : fail(clientErrors.INVALID_CLIENT_TYPE, `${id} is not a Celestia client`);
}

export const clientCalls: HostCalls = {
  clientGet: reads(({ services, handles }, context, parameters) => {
    const { id } = services.clients.get(context, asText(parameters.at(0), 'a client'));
    return handles.add({ id: clientCapabilityId(id), kind: 'client' });
  }),

  clientStatus: reads((frame, context, parameters) =>
    frame.services.clients.status(context, idBehind(frame, context, parameters)),
  ),

  clientLatestHeight: reads((frame, context, parameters) =>
    frame.services.clients.latestHeight(context, idBehind(frame, context, parameters)),
  ),

  clientTimestamp: reads((frame, context, parameters) =>
    frame.services.clients.timestampAt(
      context,
      idBehind(frame, context, parameters),
      asHeight(parameters.at(1), 'height'),
    ),
  ),

  clientVerifyMembership: verifies((client, claim) => {
    const fields = asFields(claim, 'the claim', [...CLAIM_FIELDS, 'value']);
    client.light.verifyMembership(client, { ...asClaim(fields), value: asBytes(fields.value, 'value') });
  }),

  clientVerifyNonMembership: verifies((client, claim) => {
    client.light.verifyNonMembership(client, asClaim(asFields(claim, 'the claim', CLAIM_FIELDS)));
  }),

  clientVerifyBlob: verifies((client, claim) => {
    const fields = asFields(claim, 'the blob', ['namespace', 'data', 'signer', 'proof']);
    const blob = {
      namespace: asBytes(fields.namespace, 'namespace'),
      data: asBytes(fields.data, 'data'),
      signer: optional(fields.signer, 'signer', asBytes),
    };
    return celestiaOf(client).verifyBlob(client, blob, asBytes(fields.proof, 'proof'));
  }),

  clientVerifyNamespace: verifies((client, claim) => {
    const { namespace, proof } = asFields(claim, 'the claim', ['namespace', 'proof']);
    return celestiaOf(client).verifyNamespace(
      client,
      asBytes(namespace, 'namespace'),
      asBytes(proof, 'proof'),
    );
  }),
};
