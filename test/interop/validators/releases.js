// Installations of Portcullis other than this checkout. Each is given as the path of its command.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASE_RULES } from '../../../runtime/chain/params/rules.ts';
import { scratchFolder } from '../../support/scratch.js';

const ROOT = join(import.meta.dirname, '..', '..', '..');
const SOURCE = ['package.json', 'bin', 'runtime', 'sdk', 'modules'];
/** Release 0.1.0, which has no upgrade plans. */
const FIRST_COMMIT = '8dfe253';

const commandIn = (folder) => join(folder, 'bin', 'portcullis.js');
export const THIS_RELEASE = commandIn(ROOT);

/** It runs its source, as any checkout does, on this one's dependencies. */
function install(copySource) {
  const folder = realpathSync(scratchFolder());
  copySource(folder);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return commandIn(folder);
}

/** It needs the repository's history. */
export function firstRelease() {
  return install((folder) => {
    const input = execFileSync('git', ['archive', FIRST_COMMIT, ...SOURCE], {
      cwd: ROOT,
      maxBuffer: 2 ** 28,
    });
    execFileSync('tar', ['-x', '-C', folder], { input });
  });
}

function editedRelease(edits) {
  return install((folder) => {
    for (const name of SOURCE) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
    for (const [file, pattern, replacement] of edits) {
      const text = readFileSync(join(folder, file), 'utf8');
      if (!pattern.test(text)) throw new Error(`${file} no longer has ${pattern}`);
      writeFileSync(join(folder, file), text.replace(pattern, replacement));
    }
  });
}

export const ADDED_MESSAGE_GAS = 1000n;
const DEARER_MESSAGES = [
  'runtime/chain/transactions/limits.ts',
  /\bmessage: \d+/,
  `$& + ${ADDED_MESSAGE_GAS}`,
];

/** A build that changes a price and does not say so. */
export const faultyRelease = () => editedRelease([DEARER_MESSAGES]);

/** A build that changes the same price as a release should: with new rules, and a migration to them of this name. */
export function nextRelease(name) {
  return editedRelease([
    DEARER_MESSAGES,
    ['runtime/sandbox/limits.ts', /priceVersion: \d+/, '$& + 1'],
    [
      'runtime/chain/upgrade/migrations.ts',
      /(?<=const MIGRATIONS\b[^]*?),?\s*\];$/m,
      `, ${JSON.stringify({ name, from: RELEASE_RULES, steps: [] })}];`,
    ],
  ]);
}
