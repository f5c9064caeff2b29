import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fail } from '../../codec/errors.ts';
import { MANIFEST_PATH, PACKAGE_ROOT } from '../../codec/release.ts';
import { print, printJson } from '../output.ts';
import { withProgress } from '../progress.ts';
import { packPortcullis, TARBALL_NAME } from './own-tarball.ts';

export interface NewFlags {
  readonly portcullis?: string;
  readonly web?: boolean;
  readonly json?: boolean;
}

interface Manifest {
  readonly dependencies: Record<string, string>;
  readonly devDependencies: Record<string, string>;
  readonly allowScripts: Record<string, boolean>;
}

const TEMPLATES = join(PACKAGE_ROOT, 'templates');
/** npm leaves a file of the real name out of a package. */
const RENAMED: Record<string, string> = { gitignore: '.gitignore' };
const TARBALL = `vendor/${TARBALL_NAME}`;
/** At the versions that Portcullis has. With `node`, npm scripts run on the pinned Node whichever one is installed. */
const TOOLS = ['@types/mocha', '@types/node', 'mocha', 'node', 'typescript'];
const SCRIPTS = {
  test: 'mocha',
  check: 'portcullis check src/greeter.ts && tsc',
  build: 'portcullis build src/greeter.ts',
};
const WEB_SCRIPTS = {
  ...SCRIPTS,
  check: `${SCRIPTS.check} && tsc --project web`,
  build: `${SCRIPTS.build} && node scripts/web.js build`,
  dev: 'node scripts/web.js dev',
};

function packageName(directory: string): string {
  const plain = basename(resolve(directory)).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name = (plain.match(/[a-z0-9]+/g) ?? []).join('-').slice(0, 100);
  // A package of that name would import itself in place of Portcullis.
  return name === '' || name === 'portcullis' ? 'portcullis-module' : name;
}

function manifestOf(directory: string, dependency: string, { web }: NewFlags): string {
  const tools = web ? [...TOOLS, 'esbuild'].sort() : TOOLS;
  const own = JSON.parse(readFileSync(MANIFEST_PATH, 'utf8')) as Manifest;
  const versions = { ...own.dependencies, ...own.devDependencies };
  const manifest = {
    name: packageName(directory),
    private: true,
    type: 'module',
    scripts: web ? WEB_SCRIPTS : SCRIPTS,
    dependencies: { portcullis: dependency },
    devDependencies: Object.fromEntries(tools.map((name) => [name, versions[name]])),
    mocha: { spec: 'test/**/*.test.{ts,js}', 'node-option': ['no-node-snapshot'], timeout: 60_000 },
    allowScripts: own.allowScripts,
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

function readTemplate(template: string): Map<string, Uint8Array | string> {
  const folder = join(TEMPLATES, template);
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return new Map(
    files.map(({ parentPath, name }) => [
      join(relative(folder, parentPath), RENAMED[name] ?? name),
      readFileSync(join(parentPath, name)),
    ]),
  );
}

function requireVacant(directory: string): void {
  if (!existsSync(directory)) return;
  const isVacant =
    statSync(directory).isDirectory() && readdirSync(directory).every((name) => name === '.git');
  if (!isVacant)
    fail('ALREADY_EXISTS', `${directory} is there already, and is no empty folder; choose another`);
}

/** A path was given from the current folder, and npm will read it from the project's. */
function dependencyOn(source: string): string {
  const path = source.replace(/^file:/, '');
  return existsSync(path) ? `file:${resolve(path)}` : source;
}

function shellWord(text: string): string {
  return /^[\w./][\w./-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export async function createProject(directory: string, flags: NewFlags): Promise<void> {
  requireVacant(directory);
  // The front end's files go over the others.
  const files = new Map([...readTemplate('project'), ...(flags.web ? readTemplate('web') : [])]);
  const dependency = flags.portcullis === undefined ? `file:${TARBALL}` : dependencyOn(flags.portcullis);
  files.set('package.json', manifestOf(directory, dependency, flags));
  if (flags.portcullis === undefined)
    files.set(TARBALL, await withProgress('Packing Portcullis', packPortcullis));
  for (const [name, content] of files) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content, { flag: 'wx' });
  }
  const names = [...files.keys()].sort();
  if (flags.json) return printJson({ ok: true, directory: resolve(directory), dependency, files: names });
  print(`Made ${directory}, with:\n${names.map((name) => `  ${name}\n`).join('')}`);
  print(`Next:\n  cd ${shellWord(directory)}\n  npm install\n  ${flags.web ? 'npm run dev' : 'npm test'}`);
}
