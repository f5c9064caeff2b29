// Writes all that consensus could see of one workload, honest and hostile, to a file. determinism.test.js runs it in many ways.
// It uses the built package, because Node strips types with WebAssembly, which --jitless turns off.
import { appendFileSync } from 'node:fs';
import { bundleModule } from '../../dist/runtime/kits/client/index.js';
import { HOSTILE_MODULES } from '../../dist/runtime/kits/security/index.js';
import { ACCOMPLICE, VICTIM } from '../../dist/runtime/kits/security/hostile/victim.js';
import { connect, TestChain } from '../../dist/runtime/kits/testing/index.js';
import { toHex } from '../../dist/runtime/codec/bytes.js';
import { valueToJson } from '../../dist/runtime/codec/json.js';
import { MsgTransfer } from '../../dist/runtime/codec/schemas/transfer.js';

const HONEST = `import { sha256 } from '@noble/hashes/sha2.js';
import Decimal from 'decimal.js';
const { sin, tanh } = Math, { Float16Array: Halves } = globalThis;
export default { execute: { work(ctx, round) {
  const numbers = Array.from({ length: 500 }, (_, index) => (index * 7919 + round) % 1009);
  const caught = [() => null.field, () => JSON.parse('{'), () => BigInt('x'), () => new Array(-1)].map((work) => { try { work(); } catch (error) { return String(error) + error.stack; } });
  const result = [
    sha256(Uint8Array.from(numbers)), new Decimal(round + 2).sqrt().toString(), numbers.toSorted((a, b) => ((a ^ b) & 3) - 1), caught,
    [...new Map(numbers.map((number) => [number % 50, number]))], 7n ** 300n, 1.1 ** round, Math.log(round + 3), Math.exp(0.3),
    new Uint8Array(Float64Array.of(0 / 0, Math.sqrt(-1)).buffer), String(new Date(2020, 5, 1, 12)), 'Iİıßǆ'.toLowerCase() + 'iß'.toUpperCase(),
    JSON.stringify({ numbers }).replace(/(\\d+),(?=\\d)/g, '$1;'), String(() => 1), (1e15).toString(36), (0.1).toFixed(20),
    typeof Proxy, sin && [sin(1e22 + round), tanh(round / 7), new Uint8Array(Halves.of(0 / 0, round / 3).buffer), 'é'.normalize('NFD')],
    new Uint8Array(Float32Array.of(Infinity - Infinity * round, -(0 / 0), Math.min(NaN, round), round % 0).buffer),
  ];
  ctx.store.set('round/' + round, result);
  ctx.emit('worked', { round });
  return result;
} } };`;

const [mode, file] = process.argv.slice(2);
const options = { freshIsolates: mode === 'fresh', onLog() {} };
const [a, b] = [
  await TestChain.create({ chainId: 'a-1', ...options }),
  await TestChain.create({ chainId: 'b-1', ...options }),
];

async function record(name, { value, error, gasUsed, events }) {
  const seen = valueToJson({ name, value, code: error?.code, gasUsed, events, appHash: toHex(a.appHash) });
  appendFileSync(file, `${JSON.stringify(seen)}\n`);
  if (mode === 'restart') await a.restart();
}

const link = await connect(a, b);
const { idA } = await link.openChannel({ portA: 'transfer', portB: 'transfer' });
const { address } = a.accounts[0];
for (const receiver of [address, 'nobody']) {
  const fields = {
    sourcePort: 'transfer',
    sourceChannel: idA,
    sender: address,
    receiver,
    timeoutTimestamp: 2n ** 62n,
  };
  await record(
    'transfer',
    await a.submit([MsgTransfer.pack({ ...fields, token: { denom: 'stake', amount: '5' } })]),
  );
  for (const { step, result } of await link.relay()) await record(step, result);
}

const deploy = (engine, options) => a.deploy({ ...options, engine, signer: a.authority });
await deploy('jit', { name: 'victim', code: VICTIM });
await deploy('jit', { name: 'accomplice', code: ACCOMPLICE });

// The bundler would refuse it for jit, on which it passes over what only the interpreter has.
const honestCode = await bundleModule({ source: HONEST });

async function runModulesOn(engine) {
  const honest = await deploy(engine, { name: `honest-${engine}`, code: honestCode });
  for (let round = 0; round < 10; round++)
    await record(`${engine}: honest`, await honest.execute('work', round));
  for (const [index, { name, code }] of HOSTILE_MODULES.entries()) {
    // Enough for the upload, and little more for a top level that never ends.
    const gasLimit = 400_000n + 100n * BigInt(code.length);
    const ending = await deploy(engine, { name: `hostile-${engine}-${index}`, code, gasLimit }).then(
      (module) => module.execute('run', undefined, { gasLimit: 150_000n }),
      (error) => (error.code === undefined ? Promise.reject(error) : { error }),
    );
    await record(`${engine}: ${name}`, ending);
  }
}

try {
  // In this order, since --jitless can run only the first.
  await runModulesOn('jit');
  await runModulesOn('interpreter');
} finally {
  await Promise.all([a.close(), b.close()]);
}
