import { fail } from '../codec/errors.ts';
import { SANDBOX_LIMITS } from './limits.ts';

export function checkSize(source: string): void {
  const size = Buffer.byteLength(source);
  if (size === 0) fail('REJECTED_CODE', 'the module is empty, so it has no default export');
  if (size > SANDBOX_LIMITS.codeBytes) {
    fail(
      'REJECTED_CODE',
      `the module is too large: it has ${size} bytes, and the limit is ${SANDBOX_LIMITS.codeBytes}`,
    );
  }
}
