// Given a home, starts itself again behind the wall of that home's application, as the installed package builds it.
// There it succeeds only if a signature thread from the package's dist/ gives a verdict.
import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

/** It is copied into the project, so that the confined run, which gets no arguments, finds the package too. */
const runtime = join(dirname(import.meta.filename), 'node_modules', 'portcullis', 'dist', 'runtime');
const load = (path) => import(pathToFileURL(join(runtime, path)));

async function startConfined(directory) {
  const { spawnChild } = await load('node/application/child.js');
  const { Home } = await load('node/home/home.js');
  const reach = { readable: [import.meta.filename], writable: [] };
  const { child, confinement } = spawnChild(new Home(directory), import.meta.filename, reach);
  const [{ gaps }, [status]] = await Promise.all([confinement, once(child, 'close')]);
  console.log(JSON.stringify({ gaps, status }));
}

async function awaitVerdict() {
  const { signatureThreads } = await load('codec/signature-threads.js');
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const key = Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url');
  signatureThreads.start(1);
  // A thread that fails is dropped without a word, and then none is wanted.
  for (let count = 0; count < 600 && signatureThreads.want(2); count++) {
    const message = Buffer.from(`message ${count}`);
    const signed = [key, message, sign(null, message, privateKey)];
    signatureThreads.add(...signed);
    await setTimeout(100);
    if (signatureThreads.vouchFor(...signed)) process.exit(0);
  }
  process.exit(1);
}

await (process.permission === undefined ? startConfined(process.argv[2]) : awaitVerdict());
