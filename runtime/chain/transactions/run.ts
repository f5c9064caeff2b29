import { ChainError, fail } from '../../codec/errors.ts';
import { ExecTxResult, type Event } from '../../codec/schemas/abci.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { MsgAcceptAuthority, type Params } from '../../codec/schemas/chain.ts';
import { TxMsgData } from '../../codec/schemas/tx.ts';
import { Context, type BlockInfo, type ChainEvent } from '../../store/context.ts';
import type { GasMeter } from '../../store/gas.ts';
import type { Branch } from '../../store/types.ts';
import { isExec } from '../authz/carried.ts';
import { freeContext, type Machine } from '../machine.ts';
import { readParams } from '../params/params.ts';
import { floorOf, meterOf } from '../params/pricing.ts';
import { formatLog, toAbciEvents, toFailure } from '../results.ts';
import type { RoutedMessage, Router } from '../router.ts';
import { writeDebugInfo } from '../trace/info.ts';
import { DebugScope } from '../trace/scope.ts';
import { traceMessage } from '../trace/steps.ts';
import { admissionPrice, admit, type Admission } from './admit.ts';
import { aminoDocumentOf, aminoPrice, simulatedDocumentOf } from './amino.ts';
import { decodeTransaction, type Transaction } from './decode.ts';
import type { GasPrices } from './gas-prices.ts';
import { TRANSACTION_PRICES } from './limits.ts';
import type { Foreseen } from './lookahead.ts';
import type { OnAdmitted } from './quarantine.ts';
import { fingerprintOf } from './recent.ts';

export type Mode =
  /** In a block whose earlier transactions have used `gasUsed`. */
  | { readonly kind: 'deliver'; readonly gasUsed: number }
  /** For the mempool: admission only. A recheck does not verify the signatures again. */
  | { readonly kind: 'check' | 'recheck'; readonly prices: GasPrices }
  | { readonly kind: 'simulate'; readonly gasLimit: number };

export interface Outcome {
  readonly result: ExecTxResult;
  /** Whether it got as far as paying its fee. If not, it has changed nothing. */
  readonly admitted: boolean;
}

const CHECKS = { deliver: 'signatures', check: 'signatures', recheck: 'keys', simulate: 'neither' } as const;
/** About what a signature, a key and a fee add to a transaction that was simulated without them. */
const UNSIGNED_BYTES = 300;
/** And each key of a multisig, with its signature. */
const UNSIGNED_MEMBER_BYTES = 150;
/** The messages about parameters, validators and upgrades. */
const GOVERNING = /^\/(portcullis\.chain|cosmos\.upgrade)\./;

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
  return traceMessage(context, message.route.request.typeUrl, () => router.handle(context, message));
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

/** Such a transaction is exempt from the floor, so that no floor can keep the authority from changing it. */
function isGoverning({ authority, pendingAuthority }: Params, { messages, payer }: Transaction): boolean {
  return messages.every(({ route, request }) => {
    const entitled = route.request === MsgAcceptAuthority ? pendingAuthority : authority;
    return GOVERNING.test(route.request.typeUrl) && route.signer(request) === entitled && payer === entitled;
  });
}

function meterFor(params: Params, transaction: Transaction, mode: Mode): GasMeter {
  const { gasLimit, fee, signers } = transaction;
  const maxBlockGas = Number(params.maxBlockGas);
  if (mode.kind === 'simulate') {
    const gas = meterOf(params, Math.min(mode.gasLimit, maxBlockGas));
    gas.consume(signers.length * UNSIGNED_BYTES * TRANSACTION_PRICES.byte, 'admission');
    return gas;
  }
  if (params.gasPriceFloor !== '' && !isGoverning(params, transaction)) floorOf(params).check(gasLimit, fee);
  if (mode.kind !== 'deliver') mode.prices.check(gasLimit, fee);
  else if (gasLimit > maxBlockGas - mode.gasUsed) {
    const left = Math.max(0, maxBlockGas - mode.gasUsed);
    fail('OUT_OF_GAS', `the block has ${left} gas left, and the transaction wants ${gasLimit}`);
  }
  return meterOf(params, gasLimit);
}

/** A simulation needs no signature, but without one it has only a claim to be its sender's. */
function isSigned(machine: Machine, context: Context, transaction: Transaction, terms: Admission): boolean {
  if (transaction.signers.some(({ signature }) => signature.length === 0)) return false;
  try {
    admit(machine, context, transaction, { ...terms, checks: 'signatures', gas: context.gas });
    return true;
  } catch (error) {
    if (error instanceof ChainError) return false;
    throw error;
  }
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
  foreseen?: Foreseen,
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
    const params = readParams(branch);
    const ready = foreseen?.params === params ? foreseen : undefined;
    const transaction = ready?.transaction ?? decodeTransaction(machine, params, bytes);
    result.gasWanted = BigInt(transaction.gasLimit);
    gas = meterFor(params, transaction, mode);
    gas.consume(admissionPrice(transaction), 'admission');
    const isSimulated = mode.kind === 'simulate';
    const amino = isSimulated
      ? simulatedDocumentOf(transaction)
      : (ready?.amino ?? aminoDocumentOf(transaction));
    if (amino !== undefined) gas.consume(aminoPrice(amino, transaction.signers.length), 'admission');
    const checks = CHECKS[mode.kind];
    const fingerprint = checks === 'signatures' ? (foreseen?.fingerprint ?? fingerprintOf(bytes)) : undefined;
    const terms: Admission = {
      checks,
      feeCollector: params.feeCollector,
      amino,
      gas,
      memberSurcharge: isSimulated ? UNSIGNED_MEMBER_BYTES * TRANSACTION_PRICES.byte : 0,
      foundGood: fingerprint === undefined ? undefined : machine.goodSignatures.get(fingerprint),
      listed: ready?.listed,
    };
    const isClaimed =
      isSimulated && !isSigned(machine, freeContext(block, state.branch()), transaction, terms);
    if (isClaimed) scope.trustedState = state;
    const admission = freeContext(block, branch);
    const signed = admit(machine, admission, transaction, terms);
    onAdmitted?.(transaction, isClaimed ? undefined : params.authority);

    const context = new Context(scope, branch, gas);
    const isCheck = mode.kind === 'check' || mode.kind === 'recheck';
    if (isCheck)
      machine.extensions.checkMessages(
        context,
        transaction.allMessages.filter((each) => !isExec(each)),
      );
    admitted = true;
    // Only now, since a refusal is free and must not push out what a block will need.
    if (fingerprint !== undefined) machine.goodSignatures.add(fingerprint, signed);
    if (!isCheck) {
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
