import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { landlockVersion } from '../node/confinement/native.js';
import { rpc } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { createHome, Sender } from '../support/senders.js';
import { copyOfCheckout, ROOT, run, typeDevCommand } from './package/user.js';

const WITHOUT_ISOLATES = ['portcullis/sdk', 'portcullis/sdk/remote', 'portcullis/client'];
const ENTRY_POINTS = [...WITHOUT_ISOLATES, 'portcullis', 'portcullis/testing', 'portcullis/security'];

async function installInProject(source) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run(project, 'npm', 'install', source);
  return project;
}

/** What becomes of importing each entry point, all at once. */
async function importAll(project, ...node) {
  const script = `Promise.all(${JSON.stringify(ENTRY_POINTS)}.map((name) => import(name).then(
    (all) => Object.keys(all).length > 0 && require.resolve(name).includes('/dist/'),
    (error) => error.message,
  ))).then((outcomes) => console.log(JSON.stringify(outcomes)));`;
  return JSON.parse(await run(project, ...node, '--input-type=commonjs', '--eval', script));
}

describe('the installed package', function () {
  this.timeout(1_800_000);
  const projects = {};

  before(async () => {
    const copy = await copyOfCheckout();
    const fromTarball = async () => {
      const name = (await run(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
      return installInProject(join(copy, name));
    };
    [projects['a tarball'], projects['a git URL']] = await Promise.all([
      fromTarball(),
      installInProject(`git+${pathToFileURL(copy).href}`),
    ]);
  });

  for (const source of ['a tarball', 'a git URL']) {
    describe(`from ${source}`, () => {
      it('runs the demo', async () => {
        const { ok, steps } = JSON.parse(await run(projects[source], 'npx', 'portcullis', 'demo', '--json'));
        expect([ok, steps.length]).to.eql([true, 12]);
      });

      (landlockVersion() > 0 ? it : it.skip)('runs a node that must be confined', async () => {
        const home = createHome({ settings: { confinement: 'required' } }).directory;
        const { rpc: url, stop } = await typeDevCommand(projects[source], 'npx portcullis dev', home);
        const { tx_result: result } = await rpc(url, 'broadcast_tx_commit', {
          tx: new Sender(0).add(),
        }).finally(stop);
        expect(result.code).to.equal(0);
      });

      it('resolves every entry point under import and require.resolve', async () => {
        const outcomes = await importAll(projects[source], 'npx', 'node', '--no-node-snapshot');
        expect(outcomes).to.eql(ENTRY_POINTS.map(() => true));
      });
    });
  }

  it("runs the README's module", async () => {
    const project = projects['a tarball'];
    const [, source] = /```ts\n([^]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
    writeFileSync(join(project, 'echo.ts'), source);
    expect(await run(project, 'npx', 'portcullis', 'run', 'echo.ts', 'last')).to.match(/^result +undefined/);
  });

  it('runs a node, whose explorer has its files', async () => {
    const { explorer, stop } = await typeDevCommand(projects['a tarball'], 'npx portcullis dev');
    const paths = ['/', '/main.js', '/style.css', '/api/authority'];
    const answers = await Promise.all(paths.map((path) => fetch(explorer + path))).finally(stop);
    expect(answers.map(({ status }) => status)).to.eql(paths.map(() => 200));
  });

  it('says what to do on a Node that cannot run isolates, where the client still works', async () => {
    // An older Node is not on every machine, but one without addons cannot run isolates either.
    const project = projects['a tarball'];
    const isOld = parseInt(await run(project, 'node', '--print', 'process.versions.node')) < 24;
    const outcomes = await importAll(project, 'node', ...(isOld ? [] : ['--no-addons']));
    expect(outcomes.splice(0, WITHOUT_ISOLATES.length)).to.eql([true, true, true]);
    for (const message of outcomes) expect(message).to.match(/^Portcullis cannot run modules.*un `npm /);
  });

  it('makes a project that depends on a whole copy of it', async () => {
    const [installed, project] = [projects['a git URL'], scratchFolder()];
    const { dependency } = JSON.parse(await run(installed, 'npx', 'portcullis', 'new', project, '--json'));
    await run(project, 'tar', '-xzf', dependency.replace('file:', ''));
    const original = join(installed, 'node_modules', 'portcullis');
    await run(project, 'diff', '-r', '--exclude=package.json', '--exclude=node_modules', 'package', original);
  });

  it("has types for every entry point, which follow a module's definition", async () => {
    const project = scratchFolder();
    await run(projects['a tarball'], 'npx', 'portcullis', 'new', project, '--portcullis', 'unused');
    symlinkSync(join(projects['a tarball'], 'node_modules'), join(project, 'node_modules'));
    const typed = `${ENTRY_POINTS.map((name, index) => `export * as entry${index} from '${name}';`).join('\n')}
      import type { PortcullisClient } from 'portcullis/client';
      import type greeter from '../src/greeter.ts';
      declare const client: PortcullisClient;
      const module = client.module<typeof greeter>('greeter');
      export const count: number | undefined = (await module.query('received'))?.count;
      // @ts-expect-error a number is no bigint
      await module.query('outcome', { channel: 'channel-0', sequence: 1 });`;
    writeFileSync(join(project, 'test', 'typed.ts'), typed);
    // With skipLibCheck, a published type that names an unpublished one would quietly be `any`.
    const types = `--typeRoots "${join(ROOT, 'node_modules', '@types')}"`;
    const errors = await run(project, 'sh', '-c', `npx tsc --skipLibCheck false ${types} || true`);
    const isOurs = (line) => /^\S/.test(line) && !/node_modules\/(?!portcullis\/)/.test(line);
    expect(errors.split('\n').filter(isOurs)).to.eql([]);
  });
});
