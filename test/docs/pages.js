// Reads the project's Markdown: its sections, and the fenced blocks in each.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..', '..');
export const readFile = (path) => readFileSync(join(ROOT, path), 'utf8');

/** As GitHub makes it. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

function readSections(page) {
  const sections = [{ page, place: page, prose: '', blocks: [] }];
  let open;
  for (const line of readFile(page).split('\n')) {
    const [, fence, language] = /^\s*(`{3,}|~{3,})(\w*)/.exec(line) ?? [];
    const [, heading] = /^#+ (.+)/.exec(line) ?? [];
    const section = sections.at(-1);
    if (open) {
      if (fence?.startsWith(open)) open = undefined;
      else section.blocks.at(-1).text += `${line}\n`;
    } else if (fence) {
      open = fence;
      section.blocks.push({ page, place: section.place, language, text: '' });
    } else if (heading) sections.push({ page, place: `${page}#${anchorOf(heading)}`, prose: '', blocks: [] });
    else section.prose += `${line}\n`;
  }
  if (open) throw new Error(`${page} does not close its last block`);
  return sections;
}

export const PAGES = globSync(['*.md', '{docs,examples,templates}/**/*.md'], { cwd: ROOT }).sort();
/** A section's `place` is its page and anchor, as in a link from the root. Its `prose` is all but its blocks. */
export const SECTIONS = PAGES.flatMap(readSections);
export const BLOCKS = SECTIONS.flatMap(({ blocks }) => blocks);

/** Those of a section, or of a whole page. */
export const blocksAt = (where) => BLOCKS.filter(({ page, place }) => where === place || where === page);
