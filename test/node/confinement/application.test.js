import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { AbciClient } from '../../../runtime/node/abci/client.ts';
import { parseAbciAddress } from '../../../runtime/node/abci/server.ts';
import { ApplicationProcess } from '../../../runtime/node/application/process.ts';
import { relayLog } from '../../../runtime/node/application/relay.ts';
import { scratchFolder } from '../../support/scratch.js';
import { createHome } from '../../support/senders.js';
import { refusal } from '../support.js';
import { c, landlockVersion } from './native.js';

const LANDLOCK = landlockVersion();
const whereConfined = LANDLOCK > 0 ? describe : describe.skip;

/** On four connections at once, as CometBFT opens them. */
async function expectEchoes(address) {
  const messages = ['consensus', 'mempool', 'query', 'snapshot'];
  const echo = (message) => new AbciClient(connect(parseAbciAddress(address))).call('echo', { message });
  expect((await Promise.all(messages.map(echo))).map(({ message }) => message)).to.deep.equal(messages);
}

whereConfined('a confined application process', () => {
  let home, application, leaked;
  const inProc = (...names) => join('/proc', String(application.pid), ...names);
  before(async () => {
    home = createHome({ settings: { confinement: 'required' } });
    leaked = c('open', home.paths.validatorKey, 0);
    application = new ApplicationProcess(home, 'tcp://127.0.0.1:0');
    await application.ready;
  });
  after(() => (closeSync(leaked), application.stop()));

  it('is known to its parent as whole', async () => {
    expect(await application.confinement).to.deep.equal({ landlock: LANDLOCK, seccomp: true, gaps: [] });
    expect(readFileSync(inProc('cmdline'), 'utf8').split('\0')).to.include('--allow-worker');
  });

  it('serves ABCI over TCP', async () => expectEchoes(await application.ready));

  it("has one more filter than its parent on every thread, and none of root's powers but one", () => {
    const field = (folder, name) =>
      new RegExp(`^${name}:\\s*(\\w+)`, 'm').exec(readFileSync(join(folder, 'status'), 'utf8'))[1];
    const threads = readdirSync(inProc('task')).map((id) => inProc('task', id));
    expect(threads.length).to.be.above(4);
    for (const thread of threads) {
      expect(field(thread, 'Seccomp_filters') - field('/proc/self', 'Seccomp_filters')).to.equal(1);
      expect(field(thread, 'NoNewPrivs')).to.equal('1');
      expect(field(thread, 'CapPrm')).to.match(/^0+2?$/);
    }
  });

  it("holds none of its parent's files, and has not loaded the means of calling C", () => {
    const open = readdirSync(inProc('fd')).map((number) => readlinkSync(inProc('fd', number)));
    const files = open.filter((path) => /^\/(?!proc\/|sys\/|dev\/null$)/.test(path));
    expect(files).not.to.be.empty;
    for (const path of files) expect(path).to.include(realpathSync(home.paths.application));
    expect(readlinkSync(inProc('fd', '2'))).not.to.equal(readlinkSync('/proc/self/fd/2'));
    expect(readFileSync(inProc('maps'), 'utf8'))
      .to.include('lmdb')
      .and.not.include('koffi');
  });
});

describe('the listener for CometBFT', () => {
  it('replaces the socket file of a killed run but not of a live one, and removes its own', async () => {
    const [home, path] = [createHome(), join(scratchFolder(), 'abci')];
    const leave = `require('net').createServer().listen(process.argv[1], () => process.kill(process.pid, 'SIGKILL'))`;
    await once(execFile(process.execPath, ['-e', leave, path]), 'exit');
    expect(existsSync(path)).to.equal(true);
    const applications = [new ApplicationProcess(home, `unix://${path}`)];
    try {
      const address = await applications[0].ready;
      applications.push(new ApplicationProcess(home, address));
      expect(await refusal(applications[1].ready)).to.include('in use by process');
      await applications[1].stop();
      await expectEchoes(address);
      applications[0].kill();
    } finally {
      await Promise.all(applications.map((application) => application.stop()));
    }
    expect(existsSync(path)).to.equal(false);
  });

  it('says that its port is taken', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const application = new ApplicationProcess(createHome(), `tcp://127.0.0.1:${server.address().port}`);
    const reason = await refusal(application.ready).finally(() => (server.close(), application.stop()));
    expect(reason).to.match(/cannot serve ABCI on .* the address is in use/);
  });
});

whereConfined('a node whose kernel falls short', () => {
  async function start(missing, setting) {
    const home = createHome();
    const script = join(import.meta.dirname, 'lesser-kernel.js');
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [
      ...['--no-node-snapshot', '--conditions=portcullis-source'],
      ...[script, home.directory, missing, setting],
    ]);
    return { ...JSON.parse(stdout), log: stderr, state: readdirSync(home.paths.application) };
  }

  it('runs without Landlock, says so, and allows no worker', async () => {
    const { failure, landlock, seccomp, gaps, log, command } = await start('landlock', 'preferred');
    expect([failure, landlock, seccomp, gaps.length]).to.deep.equal([undefined, 0, true, 1]);
    expect(gaps[0]).to.match(/^Landlock is not available.*ENOSYS/);
    expect(JSON.parse(log)).to.include({ level: 'warn', reason: gaps[0] });
    expect(command).to.include('--permission').and.not.include('--allow-worker');
  });

  it('does not open its state without seccomp, if confinement is required', async () => {
    const { failure, landlock, seccomp, state } = await start('seccomp', 'required');
    expect(failure).to.match(/"confinement" is "required".*seccomp is not available.*EINVAL/);
    expect([landlock, seccomp, state]).to.deep.equal([LANDLOCK, false, []]);
  });
});

describe('a node whose confinement is off', () => {
  it('runs, and counts that as a gap', async () => {
    const application = new ApplicationProcess(
      createHome({ settings: { confinement: 'off', logLevel: 'none' } }),
    );
    await application.ready.finally(() => application.stop());
    const { landlock, seccomp, gaps } = await application.confinement;
    expect([landlock, seccomp]).to.deep.equal([0, false]);
    expect(gaps.join()).to.include('"confinement" is "off"');
  });
});

describe("the application's log", () => {
  async function relayed(...chunks) {
    const [from, written] = [new PassThrough(), []];
    relayLog(from, (text) => written.push(text));
    for (const chunk of chunks)
      await new Promise((resolve) => from.write(chunk, () => setImmediate(resolve)));
    await once(from.end(), 'end');
    return written;
  }

  it('is passed on in whole lines, even if a character is split', async () => {
    const bytes = Buffer.from('one\ntwö\nthree');
    expect(await relayed(bytes.subarray(0, 7), bytes.subarray(7))).to.deep.equal(['one\n', 'twö\n', 'three']);
  });

  it('cannot steer a terminal, or fill memory with one line', async () => {
    expect(await relayed('\x1b]52;c\x07\u009b\r\u202e\tx\n')).to.deep.equal([
      '\ufffd]52;c\ufffd\ufffd\ufffd\ufffd\tx\n',
    ]);
    expect(await relayed('x'.repeat(70_000), 'y')).to.have.length(2);
  });
});
