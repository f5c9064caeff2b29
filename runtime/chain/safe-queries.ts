// ibc-go's MsgModuleQuerySafe, by which a transaction, a module or an account of another chain reads this one.
import { fail, quote } from '../codec/errors.ts';
import { queries } from '../codec/queries.ts';
import { MsgModuleQuerySafe, MsgModuleQuerySafeResponse } from '../codec/schemas/interchain-accounts.ts';
import { QueryCallResponse } from '../codec/schemas/module.ts';
import type { Context } from '../store/context.ts';
import { messageRoute, type MessageRoute } from '../store/routes.ts';
import { checkSize } from './modules/limits.ts';
import type { Services } from './modules/services.ts';
import { TRANSACTION_PRICES } from './transactions/limits.ts';

/** The answers fit an ack, in base64. */
const SAFE_QUERY_LIMITS = { requests: 256, responseBytes: 128 * 1024 } as const;

const MODULE_CALL = queries.module.Call.path;

/**
 * Their answers become part of consensus, so each depends on the state alone and pays for what it reads. Those of the
 * Cosmos SDK and ibc-go are the ones that these mark `module_query_safe`.
 */
const SAFE_QUERIES: ReadonlySet<string> = new Set([
  ...['Account', 'AccountInfo', 'Accounts', 'Params'].map((name) => `/cosmos.auth.v1beta1.Query/${name}`),
  ...[
    'AllBalances',
    'Balance',
    'DenomMetadata',
    'DenomMetadataByQueryString',
    'DenomsMetadata',
    'Params',
    'SpendableBalanceByDenom',
    'SpendableBalances',
    'SupplyOf',
    'TotalSupply',
  ].map((name) => `/cosmos.bank.v1beta1.Query/${name}`),
  '/cosmos.staking.v1beta1.Query/Params',
  '/ibc.core.client.v1.Query/VerifyMembership',
  MODULE_CALL,
]);

function answer({ router }: Services, context: Context, path: string, request: Uint8Array): Uint8Array {
  if (!SAFE_QUERIES.has(path)) fail('INVALID_REQUEST', `${quote(path)} is not a safe query`);
  context.gas.consume(TRANSACTION_PRICES.message, 'a query');
  const response = context.atomically(
    (branch) => router.query(branch, path, request),
    () => false,
  );
  context.gas.consume(response.length * TRANSACTION_PRICES.byte, "a query's answer");
  // It also tells the gas used so far, which a relayer chooses.
  return path === MODULE_CALL
    ? QueryCallResponse.encode({ result: QueryCallResponse.decode(response).result })
    : response;
}

/** It runs no module of its own, so the host of interchain accounts can submit it. */
export function safeQueryRoute(services: Services): MessageRoute {
  return messageRoute(
    MsgModuleQuerySafe,
    MsgModuleQuerySafeResponse,
    ({ signer }) => signer,
    (context, { requests }) => {
      if (requests.length === 0) fail('INVALID_REQUEST', 'no queries are given');
      if (requests.length > SAFE_QUERY_LIMITS.requests)
        fail('LIMIT', `a message has at most ${SAFE_QUERY_LIMITS.requests} queries`);
      let size = 0;
      const responses = requests.map(({ path, data }) => {
        const response = answer(services, context, path, data);
        checkSize('list of answers', (size += response.length), SAFE_QUERY_LIMITS.responseBytes);
        return response;
      });
      return { height: context.block.height, responses };
    },
  );
}
