// What wallets show for a denomination. In the store `module`, `metadata/<denom>` holds a Metadata. The Cosmos SDK
// has it in `bank`, but an export spells that store out as balances.
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/bank.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { queryRoute, type QueryRoute } from '../../store/routes.ts';
import type { KeyValueStore } from '../../store/types.ts';
import { checkDenom } from './coins.ts';

const SERVICE = '/cosmos.bank.v1beta1.Query';

const records = (context: Context): KeyValueStore => new PrefixStore(context.store('module'), 'metadata/');

export function saveMetadata(context: Context, metadata: schemas.Metadata): void {
  records(context).set(metadata.base, schemas.Metadata.encode(metadata));
  context.emit('set_denom_metadata', { denom: metadata.base });
}

function requireMetadata(context: Context, denom: string): schemas.Metadata {
  checkDenom(denom);
  return schemas.Metadata.decode(
    records(context).get(denom) ?? fail('NOT_FOUND', `${quote(denom)} has no metadata`),
  );
}

export const metadataQueries: readonly QueryRoute[] = [
  ...['DenomMetadata', 'DenomMetadataByQueryString'].map((method) =>
    queryRoute(
      `${SERVICE}/${method}`,
      schemas.QueryDenomMetadataRequest,
      schemas.QueryDenomMetadataResponse,
      (context, { denom }) => ({ metadata: requireMetadata(context, denom) }),
    ),
  ),
  queryRoute(
    `${SERVICE}/DenomsMetadata`,
    schemas.QueryDenomsMetadataRequest,
    schemas.QueryDenomsMetadataResponse,
    (context, request) => {
      const page = paginate(records(context), request.pagination, (_denom, value) =>
        schemas.Metadata.decode(value),
      );
      return { metadatas: page.items, pagination: page.pagination };
    },
  ),
];
