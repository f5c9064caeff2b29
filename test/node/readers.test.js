import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { QueryCallRequest } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { millisecondsSpentOn } from '../../runtime/node/abci/spent.ts';
import { createLog } from '../../runtime/node/log.ts';
import { Readers } from '../../runtime/node/readers/pool.ts';
import { Priority } from '../../runtime/node/readers/priority.ts';
import { ReaderProcess } from '../../runtime/node/readers/process.ts';
import { QueryQueue } from '../../runtime/node/readers/queue.ts';
import { readMetrics } from '../support/nodes.js';
import { createHome, queryCounter, Sender } from '../support/senders.js';
import { refusal, startNode } from './support.js';

const PARAMS = { path: '/portcullis.chain.v1.Query/Params' };
const call = (method, args) => ({
  path: '/portcullis.module.v1.Query/Call',
  data: QueryCallRequest.encode({ module: 'counter', method, args: encodeUserValue(args) }),
});
const simulation = (tx) => ({
  path: SIMULATE_PATH,
  data: SimulateRequest.encode({ txBytes: Buffer.from(tx, 'base64') }),
});

const inProc = (pid, name) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
const whereLinux = process.platform === 'linux' ? describe : describe.skip;

whereLinux("a node's readers", () => {
  let node;
  const sender = new Sender(0);
  const ask = (request) => node.engine.application.query(request);
  const readerPids = () =>
    inProc(process.pid, `task/${process.pid}/children`)
      .split(' ')
      .filter((pid) => pid !== '' && inProc(pid, 'cmdline').includes('readers/main'))
      .map(Number);

  async function expectApplicationsAnswer(request) {
    const response = await ask(request);
    expect(response).to.eql(await node.engine.application.queries.call('query', request));
    return response;
  }

  before(async () => {
    node = await startNode({ settings: { readers: 2, keepRecent: 3, queryGasLimit: 300_000 } });
  });
  after(() => node.stop());

  it('start with the first query, and see each block once it is reported', async () => {
    expect(readerPids()).to.eql([]);
    for (const count of [1, 2, 3]) {
      await node.block(sender.add());
      expect(await queryCounter(node.rpc, 'count', sender.address)).to.equal(count);
    }
    expect(readerPids()).to.have.length(1);
    const metrics = await readMetrics(node);
    expect(metrics).to.include({ readers: 1, 'query_seconds_count{kind="query"}': 3 });
    expect(metrics).not.to.have.property('abci_seconds_count{method="query"}');
  });

  it("give the application's answers, traces, proofs and refusals, at every height", async () => {
    const key = { path: '/store/acc/key', data: Uint8Array.of(2), prove: true };
    const requests = [call('count', sender.address), call('spin'), call('none'), key, { path: 'none' }];
    const outcomes = [];
    for (const height of [0n, 1n, 2n, 5n, -1n]) {
      for (const request of requests) {
        const { code, info, proofOps } = await expectApplicationsAnswer({ ...request, height });
        if (code === 0) outcomes.push([height, info === '' ? proofOps.ops.length : 'traced']);
      }
    }
    expect(outcomes).to.eql([
      [0n, 'traced'],
      [0n, 2],
      [2n, 'traced'],
      [2n, 2],
    ]);
    expect(millisecondsSpentOn(await ask(call('spin')))).to.be.above(0);
  });

  it('simulate with the sequence that follows those in the mempool', async () => {
    const [first, second] = [sender.add(), sender.add()];
    const codes = async () => [
      (await expectApplicationsAnswer(simulation(first))).code,
      (await expectApplicationsAnswer(simulation(second))).code,
    ];
    expect(await codes()).to.eql([0, 32]);
    await node.call('broadcast_tx_sync', { tx: first });
    expect(await codes()).to.eql([32, 0]);
    await node.block(second);
    expect(await codes()).to.eql([32, 32]);
  });

  it('do not simulate between a commit and the rechecks that follow it', async () => {
    const { mempool, application } = node.engine;
    const [request, order] = [simulation(new Sender(1).add()), []];
    let answer;
    await mempool.recheckAfter(application.mempool, async () => {
      answer = ask(request).then(({ code }) => order.push(code));
      await setTimeout(300);
      order.push('rechecked');
    });
    await answer;
    expect(order).to.eql(['rechecked', 0]);
  });

  it('give way to blocks, are confined, and can write only the table of readers', async () => {
    const [pid] = readerPids();
    const application = node.engine.application.pid;
    for (const thread of readdirSync(`/proc/${pid}/task`))
      expect(getPriority(Number(thread))).to.equal(Math.min(getPriority(application) + 2, 19));
    expect(inProc(pid, 'oom_score_adj')).to.equal('1000\n');
    const walls = (each) => inProc(each, 'status').match(/^(Seccomp|NoNewPrivs|CapPrm).*/gm);
    expect(walls(pid)).to.eql(walls(application));
    const table = join(realpathSync(node.home.paths.application), 'state.mdb-lock');
    expect(inProc(pid, 'cmdline').match(/--allow-fs-write=[^\0]*/g)).to.eql([`--allow-fs-write=${table}`]);
    const written = readdirSync(`/proc/${pid}/fd`)
      .filter((number) => /^flags:\s+\d*[12]$/m.test(inProc(pid, `fdinfo/${number}`)))
      .map((number) => readlinkSync(`/proc/${pid}/fd/${number}`));
    expect(written.filter((path) => path.startsWith('/') && path !== '/dev/null')).to.eql([table]);
  });

  it('leave blocks and quick queries to go on while one is stuck, and replace one that dies', async () => {
    const [pid] = readerPids();
    process.kill(pid, 'SIGSTOP');
    const [stuck, behind] = [ask(call('spin')), ask(call('count', sender.address))];
    const height = await node.block(sender.add());
    expect(await ask(PARAMS)).to.include({ code: 0, height: BigInt(height) });
    expect(await readMetrics(node)).to.include({ readers: 2, waiting_queries: 1 });
    process.kill(pid, 'SIGKILL');
    expect(await stuck).to.include({ code: 1, log: 'this node failed: a reader ended with SIGKILL' });
    // Or a client could have one reader after another started for nothing.
    expect(millisecondsSpentOn(await stuck)).to.be.above(1000);
    expect((await behind).code).to.equal(0);
    expect(await readMetrics(node)).to.include({
      readers_lost_total: 1,
      faults_total: 1,
      application_restarts: 0,
    });
  });

  it('end with the application, and leave no query waiting', async () => {
    process.kill(readerPids()[0], 'SIGSTOP');
    const refusals = [call('spin'), simulation(sender.add())].map((request) => refusal(ask(request)));
    await node.stop();
    expect(await Promise.all(refusals)).to.eql(Array(2).fill('the application process has stopped'));
    expect(readerPids()).to.eql([]);
  });
});

describe('a reader', () => {
  function start(application, milliseconds, release) {
    const home = createHome({ settings: { confinement: 'off' } });
    const launch = { directory: home.paths.application, release };
    return new ReaderProcess(home, launch, Promise.resolve(application), milliseconds);
  }

  it('is not used if it is less confined than the application', async () => {
    const reader = start({ gaps: [] });
    expect(await refusal(reader.ready)).to.match(/^a reader is less confined than the application/);
    await reader.ended;
  });

  it('does not start if another release has been installed since the node did', async () => {
    const reader = start({ gaps: ['off'] }, undefined, '0.0.1');
    expect(await refusal(reader.ready)).to.match(/was installed over 0\.0\.1; restart the node$/);
    await reader.ended;
  });

  it('is killed if it takes too long', async () => {
    expect(await refusal(start({ gaps: ['off'] }, 1).ready)).to.equal('a reader gave no answer in 0.001 s');
  });
});

whereLinux("a reader's priority", () => {
  it('falls far once it has had two seconds more than a tenth of the time', () => {
    const child = spawn('sleep', ['60']);
    try {
      const priority = new Priority(child.pid, createLog('none'));
      const after = (milliseconds) => (priority.noteWork(milliseconds), getPriority(child.pid));
      const below = (steps) => Math.min(getPriority() + steps, 19);
      expect([after(1900), after(1000)]).to.eql([below(2), below(15)]);
    } finally {
      child.kill();
    }
  });
});

describe('the queue of queries', () => {
  const methodOf = ({ kind }) => kind.split(/[ /]/).at(-1);

  function drain(queue, mayBeSlow) {
    const order = [];
    for (let next; (next = queue.next({ mayBeSlow })); queue.take(next)) order.push(methodOf(next));
    return order;
  }

  it('gives each kind a turn, and holds back those that are or were slow', () => {
    const queue = new QueryQueue();
    const large = { ...PARAMS, data: new Uint8Array(70_000) };
    for (const request of [call('spin'), call('spin'), call('spin'), large, call('count'), PARAMS])
      void queue.add(request);
    void queue.add({ path: 'a/Owners' });
    queue.noteTime('/a/Owners', 500);
    expect(drain(queue, false)).to.eql(['Params']);
    expect(drain(queue, true)).to.eql(['spin', 'large', 'count', 'Owners', 'spin', 'spin']);
  });

  it("counts a list of a module's methods as slow, since that runs its code", () => {
    const queue = new QueryQueue();
    for (const name of ['Methods', 'Module']) void queue.add({ path: `portcullis.module.v1.Query/${name}` });
    expect([drain(queue, false), drain(queue, true)]).to.eql([['Module'], ['methods']]);
  });

  it('has room for quick queries when slow ones have filled theirs, and keeps none for ever', async () => {
    const queue = new QueryQueue(1);
    const waiting = Array.from({ length: 1000 }, () => queue.add(call('spin')));
    expect(() => queue.add(call('count'))).to.throw('too many queries are waiting');
    const outcomes = await Promise.allSettled([...waiting, queue.add(PARAMS)]);
    expect(new Set(outcomes.map(({ reason }) => reason.code))).to.eql(new Set(['UNAVAILABLE']));
    expect(queue.size).to.equal(0);
  });
});

describe('the application answers by itself', () => {
  function readersOf(count) {
    const starts = [];
    const readers = new Readers({
      count,
      log: createLog('none'),
      application: { query: async () => 'from the application' },
      start() {
        starts.push(count);
        return { ready: Promise.reject(new Error('no memory')), ended: setTimeout(1, 'no memory') };
      },
    });
    return { readers, starts };
  }

  it('before the first commit, and if there are to be no readers', async () => {
    const [early, none] = [readersOf(2), readersOf(0)];
    none.readers.noteCommit();
    for (const { readers, starts } of [early, none])
      expect([await readers.query(PARAMS), starts]).to.eql(['from the application', []]);
  });

  it('for a while, if a reader cannot start', async () => {
    const { readers, starts } = readersOf(2);
    readers.noteCommit();
    const answers = await Promise.all([readers.query(PARAMS), readers.query(call('spin'))]);
    expect([...answers, await readers.query(PARAMS)]).to.eql(Array(3).fill('from the application'));
    expect(starts).to.have.length(1);
  });
});
