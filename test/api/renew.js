// Adds what is new in the public API to its snapshot. It drops a line only with --breaking, and never a release's.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { brokenPromises, currentFacts, FIRST_RELEASE, promisedFacts, SNAPSHOT } from './facts.js';

const { breaking } = parseArgs({ options: { breaking: { type: 'boolean' } } }).values;
const [promised, current] = [promisedFacts(), await currentFacts()];
const broken = brokenPromises(promised, current);
const released = brokenPromises(promisedFacts(FIRST_RELEASE), current);

if (broken.length > 0) console.error(`These no longer hold:\n  ${broken.join('\n  ')}`);
if (released.length > 0) {
  console.error(`Release 0.1.0 promised these, so they must be restored:\n  ${released.join('\n  ')}`);
  process.exitCode = 1;
} else if (broken.length > 0 && !breaking) {
  console.error('Restore them. If no program can have relied on them, run `npm run api -- --breaking`.');
  process.exitCode = 1;
} else {
  writeFileSync(SNAPSHOT, `${current.join('\n')}\n`);
  console.log(`Added ${brokenPromises(current, promised).length} lines, and dropped ${broken.length}.`);
}
