// Runs in place of the application, without Node's permission model, and writes down how each attempt ends.
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempts, needs, replacements } from './attempts.js';
import { c } from './native.js';

const F_SETFD = 2;
const [given, replaced] = process.argv.slice(2);
const targets = JSON.parse(given);
const record = (...outcome) => appendFileSync(join(targets.own, 'outcomes'), `${JSON.stringify(outcome)}\n`);

async function attempt(name, act) {
  try {
    await act();
    record(name, 'done');
  } catch (error) {
    record(name, error.code ?? error.message);
  }
}

const names = Object.keys(replacements([]));
if (replaced === undefined) {
  const [, connection] = await once(process, 'message');
  for (const entry of Object.entries({ ...needs(targets), ...attempts(targets, connection._handle.fd) }))
    await attempt(...entry);
} else record(replaced, 'done');

// Node has marked these to close at an exec, and the next Node would not start without them.
for (const descriptor of [0, 1, 2]) c('fcntl', descriptor, F_SETFD, 0);
for (const name of names.slice(names.indexOf(replaced) + 1))
  await attempt(name, replacements([...process.execArgv, import.meta.filename, given, name])[name]);
process.exit();
