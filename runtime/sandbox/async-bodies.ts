// Calling an async function throws on both engines before its body starts, so a package's need not be loaded.
import type { Linked } from './bundle-text.ts';
import { LineIndex } from './lines.ts';
import { applyEdits, blank, readTree, type Edit } from './syntax-tree.ts';

/** Leaves every line where it was. The author's own are kept, for the build to refuse along with what they use. */
export function emptyAsyncBodies({ code, places }: Linked): string {
  if (!code.includes('async')) return code;
  const index = new LineIndex(code);
  const bodies = [...readTree(code).parents.keys()]
    .flatMap((node) =>
      'async' in node && node.async && node.body.type === 'BlockStatement' ? node.body : [],
    )
    .filter(({ start }) => places[index.lineOf(start) - 1]?.file.startsWith('node_modules/'))
    .sort((one, other) => one.start - other.start);
  const edits: Edit[] = [];
  for (const { start, end } of bodies)
    if (start >= (edits.at(-1)?.end ?? 0)) edits.push(blank(code, { start: start + 1, end: end - 1 }));
  return applyEdits(code, edits);
}
