// Runs in place of the application, without Node's permission model, and writes down how each attempt ends.
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempts, needs, replacements } from './attempts.js';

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

for (const name of names.slice(names.indexOf(replaced) + 1))
  await attempt(name, replacements([import.meta.filename, given, name])[name]);
process.exit();
