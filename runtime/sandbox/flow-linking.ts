// Puts the flows library into the bundle of a module that has flows. No other module pays for it, and a running flow
// keeps the library that it started with, as part of its code.
import { basename, join } from 'node:path';
import type { AnyNode } from 'acorn';
import type { BuildOptions, Plugin } from 'esbuild';
import { loadAsset } from './assets.ts';
import { FLOWS_FILE } from './debugging.ts';
import { Refusal } from './jit/compiler/refusal.ts';
import { readTree } from './syntax-tree.ts';

const [MODULE, LIBRARY] = ['portcullis:module', 'portcullis:flows'];

function namesFlows(node: AnyNode): boolean {
  const isMember = node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression';
  const key = isMember ? (node.left as { property: AnyNode }).property : 'key' in node ? node.key : undefined;
  return (key?.type === 'Identifier' ? key.name : key?.type === 'Literal' && key.value) === 'flows';
}

/** A definition can be put together in any way, so any member of that name counts. */
export function mayHaveFlows(code: string): boolean {
  if (!/\bflows\b/.test(code)) return false;
  try {
    return [...readTree(code).parents.keys()].some(namesFlows);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** The same build, with an entry that hands the module's definition to the library. */
export function withFlowLibrary({ stdin, entryPoints, plugins = [], ...rest }: BuildOptions): BuildOptions {
  const directory = rest.absWorkingDir as string;
  const path = join(directory, stdin?.sourcefile ?? basename((entryPoints as string[])[0] as string));
  const plugin: Plugin = {
    name: 'flows',
    setup(build) {
      build.onResolve({ filter: /^portcullis:/ }, (asked) =>
        asked.path === MODULE ? { path } : { path: FLOWS_FILE, namespace: 'library' },
      );
      build.onLoad({ filter: /./, namespace: 'library' }, () => ({ contents: loadAsset('flows') }));
      build.onLoad({ filter: /./, namespace: 'file' }, (asked) =>
        stdin !== undefined && asked.path === path ? { contents: stdin.contents, loader: 'ts' } : undefined,
      );
    },
  };
  const contents = `import given from '${MODULE}'; import { withFlows } from '${LIBRARY}'; export default withFlows(given);`;
  return {
    ...rest,
    stdin: { contents, sourcefile: 'node_modules/portcullis/entry.js', resolveDir: directory },
    plugins: [plugin, ...plugins],
  };
}
