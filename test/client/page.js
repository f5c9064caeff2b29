// The client as a page gets it: an ordinary browser bundle, run without Node's globals and without code from strings.
import { join } from 'node:path';
import { build } from 'esbuild';

const ROOT = join(import.meta.dirname, '../..');

export async function bundleForPage(contents, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    platform: 'browser',
    conditions: ['portcullis-source', 'module'],
    write: false,
    metafile: true,
    ...options,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

function forbidden() {
  throw new EvalError('the content security policy forbids this');
}
forbidden.prototype = Function.prototype;

async function load() {
  const { code } = await bundleForPage(
    `export * from 'portcullis/client';
    export * as bytes from './runtime/codec/bytes.ts';
    export * as hash from './runtime/codec/hash.ts';
    export * as signatures from './runtime/codec/signatures.ts';
    export { findMessageType } from './runtime/codec/protobuf.ts';`,
    { globalName: 'exported', keepNames: true },
  );
  const window = { crypto };
  const absent = { Buffer: undefined, process: undefined, global: undefined, require: undefined };
  const globals = { ...absent, window, self: window, globalThis: window, Function: forbidden };
  return new Function(...Object.keys(globals), `${code}; return exported;`)(...Object.values(globals));
}

let loaded;
/** The client's exports, and some of the codec beneath them. */
export const loadPage = () => (loaded ??= load());
