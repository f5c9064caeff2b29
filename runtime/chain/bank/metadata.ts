// What wallets show for a denomination. In the store `module`, `metadata/<denom>` holds a Metadata. The Cosmos SDK
// has it in `bank`, but an export spells that store out as balances.
import { fail, quote } from '../../codec/errors.ts';
import * as schemas from '../../codec/schemas/bank.ts';
import type { Context } from '../../store/context.ts';
import { paginate } from '../../store/paging.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import type { KeyValueStore } from '../../store/types.ts';
import { checkDenom } from './coins.ts';

const SERVICE = '/cosmos.bank.v1beta1.Query';

const records = (context: Context): KeyValueStore => new PrefixStore(context.store('module'), 'metadata/');

export function saveMetadata(context: Context, metadata: schemas.Metadata): void {
  records(context).set(metadata.base, schemas.Metadata.encode(metadata));
  context.emit('set_denom_metadata', { denom: metadata.base });
}

export function findMetadata(context: Context, denom: string): schemas.Metadata | undefined {
  const stored = records(context).get(denom);
  return stored && schemas.Metadata.decode(stored);
}

export type MetadataSource = typeof findMetadata;

/** `derive` is asked about a denomination for which none is stored. */
export function metadataQueries(derive: MetadataSource): QueryRoute[] {
  function requireMetadata(context: Context, { denom }: { denom: string }): { metadata: schemas.Metadata } {
    checkDenom(denom);
    const metadata = findMetadata(context, denom) ?? derive(context, denom);
    return { metadata: metadata ?? fail('NOT_FOUND', `${quote(denom)} has no metadata`) };
  }

  return queryRoutes(SERVICE, schemas, {
    DenomMetadata: requireMetadata,
    DenomMetadataByQueryString: requireMetadata,
    DenomsMetadata(context, request) {
      const page = paginate(records(context), request.pagination, (_denom, value) =>
        schemas.Metadata.decode(value),
      );
      return { metadatas: page.items, pagination: page.pagination };
    },
  });
}
