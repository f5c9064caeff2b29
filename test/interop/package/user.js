// Acts as a user does: on the machine's own Node, and outside the checkout.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { scratchFolder } from '../../support/scratch.js';

export const ROOT = join(import.meta.dirname, '..', '..', '..');

/** Without what `npm run` adds, which includes the checkout's own Node. */
export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^NODE_OPTIONS$/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

export async function run(cwd, command, ...parameters) {
  try {
    return (await promisify(execFile)(command, parameters, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Types a `dev` command, with a home and ports that disturb no one. Gives its line of JSON and a way to end it. */
export async function typeDevCommand(cwd, command, home = scratchFolder()) {
  const options = `--home "${home}" --rpc-port 0 --grpc-port 0 --explorer-port 0 --block-time 100 --json`;
  const stdio = ['ignore', 'pipe', 'ignore'];
  const child = spawn(`${command} ${options}`, { cwd, env, stdio, shell: true, detached: true });
  const closed = once(child, 'close');
  const { value = '{}' } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  const ready = JSON.parse(value);
  if (!ready.ok) throw new Error(`${command} did not start: ${value}`);
  // The whole group gets the signal, as from a terminal.
  return { ...ready, stop: () => (process.kill(-child.pid), closed) };
}

/** A repository of the files as they are now, committed or not, as it is after `npm ci`. */
export async function copyOfCheckout() {
  const copy = join(scratchFolder(), 'portcullis');
  const listed = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of listed.split('\0')) {
    if (name !== '' && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(copy, name));
  }
  await run(copy, 'git', 'init', '--quiet');
  await run(copy, 'git', 'add', '.');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(
    copy,
    'git',
    ...settings.flatMap((setting) => ['-c', setting]),
    'commit',
    '--quiet',
    '-m',
    'Copy',
  );
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  return copy;
}
