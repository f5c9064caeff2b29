import { fail, quote } from '../codec/errors.ts';
import type { PageRequest } from '../codec/schemas/base.ts';
import {
  QueryAuthorityRequest,
  QueryHoldingsRequest,
  QueryHoldingsResponse,
  type Holding,
} from '../codec/schemas/capability.ts';
import type { Infer } from '../codec/protobuf.ts';
import type { Context } from '../store/context.ts';
import { paginate } from '../store/paging.ts';
import { queryRoute, type QueryRoute } from '../store/routes.ts';
import { groupOf, Rows, type ClaimIndex } from './rows.ts';
import { statusOf } from './rules.ts';

const SERVICE = '/portcullis.capability.v1.Query';

function holdings(
  context: Context,
  index: ClaimIndex,
  page: PageRequest | undefined,
  wanted: (holding: Holding) => boolean,
): Infer<typeof QueryHoldingsResponse> {
  const rows = new Rows(context);
  const { items, pagination } = paginate(index.store, page, (key, value) => {
    const { module, name, id } = index.read(key, value);
    const lineage = [...rows.lineage(id)];
    const holding = { module, name, lineage, status: statusOf(lineage, context.block.time) };
    return wanted(holding) ? holding : undefined;
  });
  return { holdings: items, pagination };
}

/** A port's holder has authority over its channels, and a channel's holder over a part of its port. */
function overlap(left: string, right: string): boolean {
  return left === right || left.startsWith(`${right}/`) || right.startsWith(`${left}/`);
}

export const capabilityQueries: readonly QueryRoute[] = [
  queryRoute(`${SERVICE}/Holdings`, QueryHoldingsRequest, QueryHoldingsResponse, (context, request) => {
    if (!/^[\w./-]*$/.test(request.module))
      fail('INVALID_REQUEST', `${quote(request.module)} is not a module's name`);
    return holdings(
      context,
      new Rows(context).claimsByModule(request.module),
      request.pagination,
      () => true,
    );
  }),
  queryRoute(`${SERVICE}/Authority`, QueryAuthorityRequest, QueryHoldingsResponse, (context, request) => {
    const { resource } = request;
    if (!resource.includes('/'))
      fail('INVALID_REQUEST', `${quote(resource)} is not a resource, such as port/transfer`);
    const index = new Rows(context).claimsByGroup(groupOf(resource));
    return holdings(
      context,
      index,
      request.pagination,
      ({ lineage: [own] }) => !!own && overlap(own.resource, resource),
    );
  }),
];
