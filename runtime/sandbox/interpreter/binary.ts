// The instrumented QuickJS. It is made from the package in the build, and both forms are pinned, since gas depends on every byte.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { toHex } from '../../codec/bytes.ts';
import { NodeFault } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { EXPORTS } from './api.ts';

/** SHA-256. A change to either needs a new `priceVersion`. */
const PINNED = {
  original: '4dc2ff0d041a35fa89e2b08158c4fd4b625aafd134a297eb8da33a99f776ee21',
  instrumented: '8ab36c44bbdea2e31c45304458569f28c1f26f7ae59e3b22da01a8c90e4f310f',
} as const;

const require = createRequire(import.meta.url);

export const isPinned = (form: keyof typeof PINNED, bytes: Uint8Array): boolean =>
  toHex(sha256(bytes)) === PINNED[form];

export function requirePinned(form: keyof typeof PINNED, bytes: Uint8Array): void {
  if (isPinned(form, bytes)) return;
  throw new NodeFault(
    `the ${form} interpreter has the SHA-256 ${toHex(sha256(bytes))}, not ${PINNED[form]}; install Portcullis again`,
  );
}

export function buildBinary(): Uint8Array {
  const original = readFileSync(require.resolve('quickjs-wasi/quickjs.wasm'));
  requirePinned('original', original);
  // Only a build needs it.
  const { instrument } = require('./instrumenter/index.ts') as typeof import('./instrumenter/index.ts');
  return instrument(original, EXPORTS);
}
