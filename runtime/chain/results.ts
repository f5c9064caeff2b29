// How failures and events are written in ABCI responses, and read back by clients.
import { ChainError, findErrorKind, NodeFault } from '../codec/errors.ts';
import type { Event } from '../codec/schemas/abci.ts';
import type { ChainEvent } from '../store/context.ts';

export interface Failure {
  readonly code: number;
  readonly codespace: string;
  readonly log: string;
}

const MAX_LOG_LENGTH = 64 * 1024;
/** In a failure's log, what comes before this is the error and what comes after is what modules logged. */
const LOG_SEPARATOR = '\n\nlog:\n';
/** The last attribute of every event that a message emits, as in the Cosmos SDK. */
const MESSAGE_INDEX = 'msg_index';
/** ABCI's number for an internal error, which no ChainError has. */
const FAULT = { codespace: 'undefined', code: 1 };

function clip(text: string): string {
  return (text.length > MAX_LOG_LENGTH ? `${text.slice(0, MAX_LOG_LENGTH)}…` : text).toWellFormed();
}

export function formatLog(lines: readonly string[]): string {
  return clip(lines.join('\n'));
}

export function toFailure({ kind, message, detail }: ChainError, lines: readonly string[] = []): Failure {
  const text = clip(detail ? `${message}\n${detail}` : message);
  return {
    code: kind.number,
    codespace: kind.codespace,
    log: lines.length > 0 ? text + LOG_SEPARATOR + formatLog(lines) : text,
  };
}

/** Whatever is thrown and is not a result is a fault of this node. */
export function asNodeFault(error: unknown): NodeFault {
  if (error instanceof NodeFault) return error;
  return new NodeFault(error instanceof Error ? error.message : String(error), { cause: error });
}

/** For answers outside consensus: those to queries and to the mempool. */
export function faultFailure(fault: NodeFault): Failure {
  return { ...FAULT, log: clip(`this node failed: ${fault.message}`) };
}

/** The reverse of `toFailure`, with the lines that modules logged. */
export function readFailure({ code, codespace, log }: Failure): { error: ChainError; log: string } {
  const name = code === FAULT.code && codespace === FAULT.codespace ? 'NODE_FAULT' : 'UNKNOWN';
  const kind = findErrorKind(codespace, code) ?? { code: name, codespace, number: code };
  const [message = '', ...lines] = log.split(LOG_SEPARATOR);
  const logged = lines.join(LOG_SEPARATOR);
  return { error: new ChainError(kind, message, logged || undefined), log: logged };
}

export function throwIfRefused<Answer extends Failure>(answer: Answer): Answer {
  if (answer.code !== 0) throw readFailure(answer).error;
  return answer;
}

export function toAbciEvents(events: readonly ChainEvent[], messageIndex?: number): Event[] {
  return events.map(({ type, attributes: given }) => {
    const attributes = given.map(({ key, value }) => ({ key, value: value.toWellFormed(), index: true }));
    if (messageIndex !== undefined)
      attributes.push({ key: MESSAGE_INDEX, value: String(messageIndex), index: true });
    return { type, attributes };
  });
}

/** The events of a transaction's messages, as they were emitted: none for the fee and the signatures. */
export function messageEvents(events: readonly ChainEvent[]): ChainEvent[] {
  return events
    .filter(({ attributes }) => attributes.at(-1)?.key === MESSAGE_INDEX)
    .map(({ type, attributes }) => ({
      type,
      attributes: attributes.slice(0, -1).map(({ key, value }) => ({ key, value })),
    }));
}
