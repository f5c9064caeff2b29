// What a test chain asks of its application, as a user's program would of a node: queries, and signed transactions.
import type { Application } from '../../chain/application.ts';
import { readParams } from '../../chain/params/params.ts';
import { floorOf } from '../../chain/params/pricing.ts';
import { throwIfRefused } from '../../chain/results.ts';
import { signTransaction } from '../../chain/transactions/sign.ts';
import { fail } from '../../codec/errors.ts';
import type { Input } from '../../codec/protobuf.ts';
import { queries, type Query, type Question } from '../../codec/queries.ts';
import { RequestQuery, type ResponseQuery } from '../../codec/schemas/abci.ts';
import { packMessage, toCoins, type Message } from '../transactions.ts';
import type { TestAccount } from './accounts.ts';
import { DEFAULT_GAS_LIMIT, type SubmitOptions } from './options.ts';

/** A failure is thrown, with its `code`. */
export function ask(application: Application, request: Input<RequestQuery>): ResponseQuery {
  return throwIfRefused(application.query(RequestQuery.create(request)));
}

export function askService<Request, Response>(
  application: Application,
  query: Query<Request, Response>,
  request: Question<Request>,
): Response {
  return query.response.decode(
    ask(application, { path: query.path, data: query.request.encode(request) }).value,
  );
}

export function signFor(
  application: Application,
  accounts: readonly TestAccount[],
  messages: readonly Message[],
  { gasLimit = DEFAULT_GAS_LIMIT, fee, memo }: SubmitOptions,
): Uint8Array {
  const signers = accounts.map(({ address, privateKey }) => {
    if (privateKey === undefined)
      fail('INVALID_ARGUMENT', 'a signer is an account, such as chain.accounts[1], and not its address');
    const { accountNumber = 0n, sequence = 0n } =
      askService(application, queries.auth.AccountInfo, { address }).info ?? {};
    return { privateKey, accountNumber, sequence };
  });
  const floor = floorOf(readParams(application.scratchState()));
  return signTransaction({
    chainId: application.machine.params.chainId,
    messages: messages.map(packMessage),
    signers,
    gasLimit: BigInt(gasLimit),
    fee: toCoins(fee ?? floor.fees(BigInt(gasLimit)).slice(0, 1)),
    memo,
  });
}
