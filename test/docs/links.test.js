import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { faultOfCommand } from './command-lines.js';
import { PAGES, ROOT, SECTIONS } from './pages.js';

const PLACES = new Set(SECTIONS.map(({ place }) => place));
const exists = (path) => existsSync(join(ROOT, path));

const LINKS = SECTIONS.flatMap(({ page, prose }) =>
  Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)(#[^)]*)?\)/g), ([, path, anchor = '']) => ({
    page,
    target: (path === '' ? page : join(dirname(page), path)) + anchor,
  })),
);
/** What the prose has between backticks. */
const SPANS = SECTIONS.flatMap(({ place, prose }) =>
  Array.from(prose.matchAll(/`([^`]+)`/g), ([, text]) => ({ place, text })),
);
/** The places whose paths are not this repository's. */
const OF_OTHER_PROJECTS = /^templates\/|#public-test-data$/;

describe('the docs', () => {
  it('link only to files and headings that exist', () => {
    expect(LINKS).to.have.length.above(300);
    expect(LINKS.filter(({ target }) => !PLACES.has(target) && !exists(target))).to.eql([]);
  });

  it("list each page on its reader's start page", () => {
    const isListed = (page) =>
      LINKS.some((link) => link.page === join(dirname(page), 'README.md') && link.target.startsWith(page));
    const pages = PAGES.filter((page) => page.startsWith('docs/') && !page.endsWith('README.md'));
    expect(pages.filter((page) => !isListed(page))).to.eql([]);
  });

  it('name only source files that exist', () => {
    const paths = SPANS.filter(
      ({ place, text }) => /^(runtime|test)\/[\w./-]+$/.test(text) && !OF_OTHER_PROJECTS.test(place),
    );
    expect(paths).to.have.length.above(50);
    expect(paths.filter(({ text }) => !exists(text))).to.eql([]);
  });

  it('name only commands, flags and scripts that exist', () => {
    const commands = SPANS.filter(({ text }) => /^(portcullis|npm run) /.test(text));
    expect(commands).to.have.length.above(50);
    const faults = commands.map(({ place, text }) => ({ place, text, fault: faultOfCommand(text) }));
    expect(faults.filter(({ fault }) => fault !== undefined)).to.eql([]);
  });
});
