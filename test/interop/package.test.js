import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { QueryModuleRequest, QueryModuleResponse } from '../../runtime/codec/schemas/module.ts';
import { landlockVersion } from '../node/confinement/native.js';
import { readMetrics, rpc } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { createHome, query, queryCounter, Sender } from '../support/senders.js';
import { copyOfCheckout, ROOT, run, typeDevCommand } from './package/user.js';

const WITHOUT_ISOLATES = ['portcullis/sdk', 'portcullis/sdk/remote', 'portcullis/client'];
const ENTRY_POINTS = [...WITHOUT_ISOLATES, 'portcullis', 'portcullis/testing', 'portcullis/security'];

const MODULE = ['/portcullis.module.v1.Query/Module', [QueryModuleRequest, QueryModuleResponse]];
const itIfConfinable = landlockVersion() > 0 ? it : it.skip;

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

      for (const engine of ['interpreter', 'jit']) {
        itIfConfinable(`runs a module on ${engine}, in a confined node and in its reader`, async () => {
          const edit = ({ app_state: state }) => (state.modules.deploy[0].engine = engine);
          const home = createHome({ settings: { confinement: 'required' }, edit }).directory;
          const node = await typeDevCommand(projects[source], 'npx portcullis dev', home);
          try {
            const sender = new Sender(0);
            const tx = sender.add({ gasLimit: 1_000_000n });
            const { tx_result: result } = await rpc(node.rpc, 'broadcast_tx_commit', { tx });
            expect(result.code, result.log).to.equal(0);
            expect(await queryCounter(node.rpc, 'count', sender.address)).to.equal(1);
            expect((await query(node.rpc, ...MODULE, { name: 'counter' })).module.engine).to.equal(engine);
            // Had no reader started, the application would have answered in its place.
            const metrics = await readMetrics(node);
            expect(metrics['query_seconds_count{kind="query"}']).to.be.at.least(2);
            expect(metrics.readers_lost_total).to.equal(0);
          } finally {
            await node.stop();
          }
        });
      }

      itIfConfinable("starts a signature thread behind the application's wall", async () => {
        const [project, home] = [projects[source], createHome().directory];
        copyFileSync(join(import.meta.dirname, 'package', 'signature-probe.js'), join(project, 'probe.mjs'));
        const outcome = await run(project, 'npx', 'node', '--no-node-snapshot', 'probe.mjs', home);
        expect(JSON.parse(outcome)).to.eql({ gaps: [], status: 0 });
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
