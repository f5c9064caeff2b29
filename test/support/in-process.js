import { createProgram } from '../../runtime/cli/program.ts';

/**
 * Runs a command in this process, which is much cheaper than starting one, and gives what it printed. It throws what the
 * command throws. Only one may run at a time.
 */
export async function runInProcess(words, environment = {}) {
  const outcome = { stdout: '', stderr: '' };
  const [env, { isTTY }] = [process.env, process.stdin];
  const writes = ['stdout', 'stderr'].map((name) => [name, process[name].write]);
  for (const [name] of writes) process[name].write = (text) => Boolean((outcome[name] += text));
  process.env = { ...env, TERM: 'dumb', ...environment };
  process.stdin.isTTY = false;
  try {
    await createProgram().parseAsync(words.map(String), { from: 'user' });
    return { ...outcome, status: process.exitCode ?? 0 };
  } finally {
    for (const [name, write] of writes) process[name].write = write;
    [process.env, process.stdin.isTTY, process.exitCode] = [env, isTTY, undefined];
  }
}

/** The error that a command ends with, as `CODE: message`. */
export const refusal = (running) =>
  running.then(
    (outcome) => `no error: ${JSON.stringify(outcome)}`,
    ({ code, message }) => `${code}: ${message}`,
  );
