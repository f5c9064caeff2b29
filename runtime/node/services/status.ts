// What a failure is called in gRPC, and so in HTTP.
// These give names to the numbers in the application's answers.
import '../../ibc/client/errors.ts';
import '../../ibc/commitment/errors.ts';
import '../../ibc/errors.ts';
import '../../ibc/identifiers.ts';
import '../../ibc/v2/errors.ts';
import { RateLimited } from '../limits.ts';

export const STATUS = {
  ok: 0,
  unknown: 2,
  invalidArgument: 3,
  notFound: 5,
  resourceExhausted: 8,
  unimplemented: 12,
  unavailable: 14,
} as const;
export type Status = (typeof STATUS)[keyof typeof STATUS];

/** As grpc-gateway has them. */
export const HTTP_STATUS: Record<Status, number> = {
  0: 200,
  2: 500,
  3: 400,
  5: 404,
  8: 429,
  12: 501,
  14: 503,
};

const BY_CODE: Record<string, Status> = {
  LIMIT: STATUS.resourceExhausted,
  UNKNOWN_MODULE: STATUS.notFound,
  UNKNOWN_METHOD: STATUS.notFound,
  UNKNOWN_REQUEST: STATUS.unimplemented,
  UNAVAILABLE: STATUS.unavailable,
};

export function statusOf(error: unknown): Status {
  if (error instanceof RateLimited) return STATUS.resourceExhausted;
  const code = String((error as { code?: unknown }).code);
  if (code.endsWith('NOT_FOUND')) return STATUS.notFound;
  if (code.startsWith('INVALID_')) return STATUS.invalidArgument;
  return BY_CODE[code] ?? STATUS.unknown;
}
