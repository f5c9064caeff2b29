import { toUtf8 } from '../../codec/bytes.ts';
import { fail, type ChainError } from '../../codec/errors.ts';
import type { Receipt } from '../../ibc/applications.ts';
import { isUniversalError } from '../../ibc/v2/commitment.ts';
import { MODULE_LIMITS } from './limits.ts';

/** `reason` is for the log alone. */
export type ExplainedReceipt = Receipt & { readonly reason?: string };

/** Reads what a guest gives as an `Ack`. */
export function readAck(value: unknown): ExplainedReceipt {
  const { outcome, bytes, reason } = (value ?? {}) as Record<string, unknown>;
  if (outcome === 'deferred') return { outcome };
  if (
    (outcome !== 'success' && outcome !== 'error') ||
    !(bytes instanceof Uint8Array) ||
    bytes.length === 0
  ) {
    fail(
      'INVALID_ARGUMENT',
      'an ack is made with ack.success, ack.error, ack.raw or ack.defer, and is not empty',
    );
  }
  if (bytes.length > MODULE_LIMITS.acknowledgementBytes) {
    fail(
      'LIMIT',
      `an ack of ${bytes.length} bytes is over the limit of ${MODULE_LIMITS.acknowledgementBytes}`,
    );
  }
  return { outcome, acknowledgement: bytes, reason: typeof reason === 'string' ? reason : undefined };
}

/** Over a route, the sender takes the universal error for a failure whatever the module meant by it. */
export function readRouteAck(value: unknown): ExplainedReceipt {
  const receipt = readAck(value);
  if (receipt.outcome !== 'success' || !isUniversalError(receipt.acknowledgement)) return receipt;
  return { ...receipt, outcome: 'error', reason: 'the module answered with the universal error' };
}

/** Only the number is committed, in ibc-go's words, so that the text of an error can change between versions. */
export function errorAck(error: ChainError): ExplainedReceipt {
  const text = `{"error":"ABCI code: ${error.kind.number}: error handling packet: see events for details"}`;
  const reason = `${error.code}: ${error.message}${error.detail === undefined ? '' : `\n${error.detail}`}`;
  return { outcome: 'error', acknowledgement: toUtf8(text), code: error.code, reason };
}
