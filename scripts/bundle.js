// Node takes longer to find and link a small file than to run it, and an entry point has some 500. So Node is given
// bundles. Browsers' bundlers get the separate files, among which they swap stand-ins.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../runtime/codec/release.ts';
import { licencesOf } from '../runtime/explorer/assets.ts';

/** One process may load several of these, so they share their classes. The names are those in package.json's `exports`. */
const LIBRARIES = {
  index: 'index.js',
  client: 'kits/client/index.js',
  security: 'kits/security/index.js',
  testing: 'kits/testing/index.js',
};
/** These are started by their paths. The command shares with the libraries, since an audit's file imports those. */
const COMMAND = { command: 'cli/main.js' };
const PROCESSES = { application: 'node/application/main.js', reader: 'node/readers/main.js' };
/** It must run before any other import, so it needs a chunk of its own. */
const FIRST = { 'supported-node': 'sandbox/supported-node.js' };
/** These have 130 files and no native part. Every other package stays where npm put it. */
const INLINED = /^(zod|lossless-json|@noble\/\w+)(\/|$)/;

const pathFrom = (folder, file) => relative(folder, file).replaceAll(sep, '/');

/** Code finds its assets and its workers by where its own file lies, and that file is still there. */
function keepingPlaces(runtime, folder) {
  function onLoad({ path }) {
    const text = readFileSync(path, 'utf8');
    if (!path.startsWith(runtime) || !text.includes('import.meta.')) return undefined;
    const meta = `import { dirname as $$dirname } from 'node:path'; import { fileURLToPath as $$toPath } from 'node:url';
      const $$url = new URL(${JSON.stringify(pathFrom(folder, path))}, import.meta.url).href;
      const $$meta = { url: $$url, filename: $$toPath($$url), dirname: $$dirname($$toPath($$url)) };`;
    return { contents: meta + text.replace(/\bimport\.meta(?=\.\w)/g, () => '$$meta') };
  }
  return { name: 'places', setup: (plugin) => plugin.onLoad({ filter: /\.js$/ }, onLoad) };
}

const leavingPackages = {
  name: 'packages',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^[^./]/ }, ({ kind, path }) =>
      kind === 'entry-point' || INLINED.test(path) ? undefined : { external: true },
    ),
};

/**
 * esbuild runs one chunk before another only for the sake of a name that it imports. Schemas and errors register
 * themselves, so each chunk is made to import all that its files did, in their order.
 */
function keepOrder({ inputs, outputs }) {
  const chunkOf = new Map(
    Object.entries(outputs).flatMap(([chunk, output]) =>
      Object.keys(output.inputs).map((file) => [file, chunk]),
    ),
  );
  for (const [chunk, output] of Object.entries(outputs)) {
    const [seen, earlier] = [new Set(), new Set()];
    const visit = (file) => {
      if (seen.has(file)) return;
      seen.add(file);
      // A file that only imports others is in no chunk.
      if ((chunkOf.get(file) ?? chunk) !== chunk) return void earlier.add(chunkOf.get(file));
      for (const { kind, path, external } of inputs[file].imports)
        if (kind === 'import-statement' && !external) visit(path);
    };
    [output.entryPoint ?? [], Object.keys(output.inputs)].flat().forEach(visit);
    const imports = Array.from(earlier, (other) => `import './${basename(other)}';\n`);
    const file = join(PACKAGE_ROOT, chunk);
    writeFileSync(file, imports.join('') + readFileSync(file, 'utf8'));
  }
}

/** `runtime` is the compiled folder of that name. */
export async function writeBundles(runtime) {
  const folder = join(runtime, 'bundles');
  const bundle = (entries, splitting) =>
    build({
      entryPoints: Object.entries(entries).map(([out, path]) => ({ out, in: join(runtime, path) })),
      absWorkingDir: PACKAGE_ROOT,
      outdir: folder,
      bundle: true,
      splitting,
      metafile: true,
      platform: 'node',
      format: 'esm',
      plugins: [keepingPlaces(runtime, folder), leavingPackages],
    });
  const [{ metafile }] = await Promise.all([
    bundle({ ...LIBRARIES, ...COMMAND, ...FIRST }, true),
    bundle(PROCESSES, false),
  ]);
  keepOrder(metafile);
  writeFileSync(join(folder, 'licences.txt'), licencesOf(metafile));
  for (const [name, path] of Object.entries({ ...COMMAND, ...PROCESSES })) {
    const file = join(runtime, path);
    writeFileSync(file, `import '${pathFrom(dirname(file), join(folder, `${name}.js`))}';\n`);
  }
}
