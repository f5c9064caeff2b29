import { ChainError, fail } from '../../codec/errors.ts';
import { ExecTxResult, type Event } from '../../codec/schemas/abci.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { TxMsgData } from '../../codec/schemas/tx.ts';
import { Context, type BlockInfo, type ChainEvent } from '../../store/context.ts';
import { GasMeter } from '../../store/gas.ts';
import type { Branch } from '../../store/types.ts';
import { freeContext, type Machine } from '../machine.ts';
import { formatLog, toAbciEvents, toFailure } from '../results.ts';
import type { RoutedMessage, Router } from '../router.ts';
import { writeDebugInfo } from '../trace/info.ts';
import { DebugScope, tracerOf } from '../trace/scope.ts';
import { admissionPrice, admit } from './admit.ts';
import { decodeTransaction, type Transaction } from './decode.ts';
import type { GasPrices } from './gas-prices.ts';
import { TRANSACTION_PRICES } from './limits.ts';
import type { OnAdmitted } from './quarantine.ts';

export type Mode =
  /** In a block that has `gasLeft`. */
  | { readonly kind: 'deliver'; readonly gasLeft: number }
  /** For the mempool: admission only. A recheck does not verify the signatures again. */
  | { readonly kind: 'check' | 'recheck'; readonly prices: GasPrices }
  | { readonly kind: 'simulate'; readonly gasLimit: number };

export interface Outcome {
  readonly result: ExecTxResult;
  /** Whether it got as far as paying its fee. If not, it has changed nothing. */
  readonly admitted: boolean;
}

/** About what a signature, a key and a fee add to a transaction that was simulated without them. */
const UNSIGNED_BYTES = 300;

/** Relayers subscribe by `message.module`, so a message that names none is given its package's. */
function actionEvent({ route, request }: RoutedMessage, events: readonly ChainEvent[]): ChainEvent {
  const { typeUrl, name } = route.request;
  const attributes = [
    { key: 'action', value: typeUrl },
    { key: 'sender', value: route.signer(request) },
  ];
  const namesModule = events.some(
    (event) => event.type === 'message' && event.attributes.some(({ key }) => key === 'module'),
  );
  if (!namesModule) attributes.push({ key: 'module', value: name.split('.').at(-3) ?? name });
  return { type: 'message', attributes };
}

function runMessage(router: Router, context: Context, message: RoutedMessage): Any {
  const work = (): Any => router.handle(context, message);
  const tracer = tracerOf(context);
  if (tracer === undefined) return work();
  return tracer.span('message', context.gas, () => ({ name: message.route.request.typeUrl }), work);
}

/** All of them or none. */
function runMessages(
  { router }: Machine,
  outer: Context,
  { messages }: Transaction,
): { responses: Any[]; events: Event[] } {
  return outer.atomically((context) => {
    const responses: Any[] = [];
    const events = messages.flatMap((message, index) => {
      try {
        responses.push(runMessage(router, context, message));
        // Running out is final, even if a handler caught it.
        context.gas.consume(0, 'a message');
      } catch (error) {
        if (!(error instanceof ChainError) || messages.length === 1) throw error;
        throw new ChainError(error.kind, `message ${index}: ${error.message}`, error.detail);
      }
      const emitted = context.events.splice(0);
      return toAbciEvents([actionEvent(message, emitted), ...emitted], index);
    });
    return { responses, events };
  });
}

function meterFor(transaction: Transaction, mode: Mode): GasMeter {
  const { gasLimit, fee, signers } = transaction;
  if (mode.kind === 'simulate') {
    const gas = new GasMeter(mode.gasLimit);
    gas.consume(signers.length * UNSIGNED_BYTES * TRANSACTION_PRICES.byte, 'admission');
    return gas;
  }
  if (mode.kind !== 'deliver') mode.prices.check(gasLimit, fee);
  else if (gasLimit > mode.gasLeft)
    fail('OUT_OF_GAS', `the block has ${mode.gasLeft} gas left, and the transaction wants ${gasLimit}`);
  return new GasMeter(gasLimit);
}

/**
 * Runs a transaction and writes what it did to `state`: everything, or just fee and sequences if a message failed.
 * Whatever it throws is a fault of this node, and then `state` is as it was.
 */
export function runTransaction(
  machine: Machine,
  state: Branch,
  block: BlockInfo,
  bytes: Uint8Array,
  mode: Mode,
  onAdmitted?: OnAdmitted,
): Outcome {
  const branch = state.branch();
  const scope = new DebugScope(
    block,
    mode.kind === 'deliver' ? machine.debug : { isFree: true },
    'transaction',
  );
  const result = ExecTxResult.create();
  let gas: GasMeter | undefined;
  let failure: ChainError | undefined;
  let admitted = false;
  try {
    const transaction = decodeTransaction(machine, bytes);
    result.gasWanted = BigInt(transaction.gasLimit);
    gas = meterFor(transaction, mode);
    gas.consume(admissionPrice(transaction), 'admission');
    const admission = freeContext(block, branch);
    admit(machine, admission, transaction, {
      verifySignatures: mode.kind === 'deliver' || mode.kind === 'check',
    });
    onAdmitted?.(transaction, machine.params.authority);

    const context = new Context(scope, branch, gas);
    if (mode.kind === 'check' || mode.kind === 'recheck') {
      machine.extensions.checkMessages(context, transaction.messages);
      admitted = true;
    } else {
      admitted = true;
      result.events = toAbciEvents(admission.events);
      const { responses, events } = runMessages(machine, context, transaction);
      result.data = TxMsgData.encode({ msgResponses: responses });
      result.events = result.events.concat(events);
      result.log = formatLog(scope.log);
    }
  } catch (error) {
    if (!(error instanceof ChainError)) throw error;
    failure = error;
    Object.assign(result, toFailure(error, scope.log));
  }
  result.gasUsed = BigInt(gas?.used ?? 0);
  result.info = writeDebugInfo(scope, gas?.used ?? 0, failure);
  if (admitted) branch.merge();
  return { result, admitted };
}
