// What the application process may touch: its own code, and its own state.
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { devNull } from 'node:os';
import { extname, join, resolve, sep } from 'node:path';
import { NodeFault } from '../../codec/errors.ts';
import { MANIFEST_PATH } from '../../codec/release.ts';
import type { Reach } from './protocol.ts';

const require = createRequire(import.meta.url);
const EXTENSION = extname(import.meta.filename);

export const APPLICATION_ENTRY = join(import.meta.dirname, `main${EXTENSION}`);

/** Not the package as a whole, since people keep homes and keys in a checkout. */
function codePaths(): string[] {
  const own = ['runtime', 'sdk'].map((name) => resolve(import.meta.dirname, '../../..', name));
  const packages = (require.resolve.paths('portcullis') ?? []).filter(
    (path) => path.endsWith(`${sep}node_modules`) && existsSync(path),
  );
  return [...new Set([MANIFEST_PATH, ...own, ...packages, ...packages.map((path) => realpathSync(path))])];
}

/** Native libraries look at these to learn which C library they run on. */
const PLATFORM_FILES = ['/etc/alpine-release'];

/** The package's code and the paths that are given. Refuses if that would expose the folder `secrets`. */
export function reachOf({ writable, readable: more }: Reach, secrets: string): Reach {
  const readable = [...codePaths(), ...PLATFORM_FILES, ...more, ...writable];
  const exposing = readable.find((path) => `${realpathSync(secrets)}${sep}`.startsWith(`${path}${sep}`));
  if (exposing !== undefined) {
    throw new NodeFault(
      `${secrets} holds keys and lies in ${exposing}, which the application process can read; choose another home`,
    );
  }
  return { readable, writable };
}

/** Node's arguments for its permission model, which binds only Node's own API but does so on every system. */
export function permissionFlags({ readable, writable }: Reach): string[] {
  // To the permission model a star is a wildcard.
  const starred = readable.find((path) => path.includes('*'));
  if (starred !== undefined) throw new NodeFault(`the path ${starred} must not contain "*"`);
  return [
    '--no-node-snapshot',
    ...(EXTENSION === '.ts' ? ['--conditions=portcullis-source'] : []),
    // The system's configuration of OpenSSL is out of reach, and Node would not start without it.
    `--openssl-config=${devNull}`,
    '--permission',
    // The isolates, the store and the signature checks are native libraries.
    '--allow-addons',
    '--disable-warning=SecurityWarning',
    ...readable.map((path) => `--allow-fs-read=${path}`),
    ...writable.map((path) => `--allow-fs-write=${path}`),
  ];
}
