// npm run fuzz -- <target> [seconds] [seed]
import { randomInt } from 'node:crypto';
import { fuzzAsync } from '../support/fuzz.js';
import { stopServing } from './served.js';
import { targets } from './targets.js';

const [name, seconds = '60', seed = `${randomInt(2 ** 31)}`] = process.argv.slice(2);
if (!Object.hasOwn(targets, name) || !(Number(seconds) > 0) || !/^\d+$/.test(seed)) {
  console.error(`usage: npm run fuzz -- <${Object.keys(targets).join(' | ')}> [seconds] [seed]`);
  process.exit(2);
}
// Said first, since a fault that ends the process cannot say it.
console.log(`${name}, seed ${seed}`);
const target = await targets[name]();
const { accepted, refused, reasons } = await fuzzAsync(target, {
  seed: Number(seed),
  seconds: Number(seconds),
});
await target.close?.();
await stopServing();
console.log(`${accepted} accepted, ${refused} refused for ${reasons} reasons, no fault`);
