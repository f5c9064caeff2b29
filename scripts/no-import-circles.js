// An ESLint rule. The published ones pass over imports of types, which tie files together just as much for a reader.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import typescript from 'typescript';

const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const found = existsSync(file) ? typescript.preProcessFile(readFileSync(file, 'utf8')).importedFiles : [];
    const local = found.filter(({ fileName }) => fileName.startsWith('.'));
    known.set(
      file,
      local.map(({ fileName }) => resolve(dirname(file), fileName)),
    );
  }
  return known.get(file);
}

/** The files from `start` to `end`, if imports lead there. */
function findWay(start, end, seen = new Set()) {
  if (start === end) return [end];
  if (seen.has(start)) return undefined;
  seen.add(start);
  for (const next of importsOf(start)) {
    const way = findWay(next, end, seen);
    if (way !== undefined) return [start, ...way];
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [{ type: 'object', properties: { except: { type: 'array' } } }] },
  create({ filename, cwd, options: [{ except = [] } = {}], report }) {
    const nameOf = (file) => relative(cwd, file);
    function check({ source }) {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const way = findWay(resolve(dirname(filename), source.value), filename)?.map(nameOf);
      if (way === undefined || way.every((name) => except.includes(name))) return;
      report({
        node: source,
        message: `This closes a circle of imports: ${way.join(' → ')}. Give the inner side an interface.`,
      });
    }
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};
