import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { open } from 'lmdb';
import { SIMULATE_PATH } from '../../runtime/chain/queries.ts';
import { StateReader } from '../../runtime/chain/reader.ts';
import { NodeFault } from '../../runtime/codec/errors.ts';
import { RequestQuery } from '../../runtime/codec/schemas/abci.ts';
import { MsgDeploy } from '../../runtime/codec/schemas/module.ts';
import { SimulateRequest } from '../../runtime/codec/schemas/tx.ts';
import { alice, bob, carol, codeOf, FUNDS, send, stake, useChains } from './support.js';

describe("a reader of the application's directory", () => {
  let chain, reader, place;
  afterEach(() => reader.close());
  const chains = useChains();

  function start(options) {
    const directory = chains.directory();
    chain = chains.start({ directory, ...options });
    reader = new StateReader({ directory });
    place = undefined;
    return directory;
  }

  const simulation = (txBytes) =>
    RequestQuery.create({ path: SIMULATE_PATH, data: SimulateRequest.encode({ txBytes }) });
  const news = () => JSON.parse(JSON.stringify(chain.application.mempoolNews(place)));

  /** Holds the reader to the application's own answer, and gives its code. */
  function simulate(transaction) {
    const [request, latest] = [simulation(transaction), news()];
    const response = reader.query(request, latest);
    place = latest.place;
    expect(response).to.eql(chain.application.query(request));
    return codeOf(response);
  }

  it('simulates after the transactions that wait, and is sent each of their writes once', () => {
    start();
    const pay = (ahead, options) => chain.sign(send(alice, bob, 1), { ahead, ...options });
    expect([simulate(pay(0n)), simulate(pay(1n))]).to.eql(['ok', 'WRONG_SEQUENCE']);
    const first = pay(0n, { fee: stake(1) });
    chain.check(first);
    expect([simulate(pay(0n)), simulate(pay(1n))]).to.eql(['WRONG_SEQUENCE', 'ok']);
    // It is refused after its sequence is written.
    expect(codeOf(chain.check(pay(1n, { fee: stake(FUNDS) })))).to.equal('INSUFFICIENT_FUNDS');
    expect(news().writes).to.eql([]);
    // This fee deletes the balance.
    chain.check(pay(1n, { fee: stake(FUNDS - 1n) }));
    expect(simulate(pay(2n))).to.equal('INSUFFICIENT_FUNDS');
    chain.block([first]);
    expect(simulate(pay(0n))).to.equal('ok');
  });

  it('simulates over the state that the news was of, until that is pruned', () => {
    start({ keepRecent: 2 });
    const transaction = chain.sign(send(alice, bob, 1));
    const [request, old] = [simulation(transaction), news()];
    const expected = chain.application.query(request);
    chain.block([transaction]);
    expect(reader.query(request, old)).to.eql(expected);
    chain.block();
    expect(reader.query(request, old)).to.equal(undefined);
  });

  it("is cleared from LMDB's table by the next commit, if it is killed in a transaction", async () => {
    const options = { path: join(start(), 'state.mdb'), noSubdir: true, readOnly: true };
    const environment = open(options);
    const dying = `require('lmdb').open(${JSON.stringify(options)}).useReadTransaction(); process.kill(process.pid, 9)`;
    const { pid } = spawnSync(process.execPath, ['-e', dying], { cwd: import.meta.dirname });
    const isListed = () => new RegExp(`^ *${pid} `, 'm').test(environment.readerList());
    const before = isListed();
    chain.block();
    expect([before, isListed()]).to.eql([true, false]);
    await environment.close();
  });

  it('refuses to simulate what the quarantine bars', () => {
    const wrapRunner = (runner) => ({
      check() {
        throw new NodeFault('the isolate died');
      },
      loadPrice: (code) => runner.loadPrice(code),
      close: () => runner.close(),
    });
    start({ wrapRunner });
    const pay = (by) => chain.sign(send(by, carol, 1), { by: [by] });
    for (const by of [alice, bob]) {
      expect(simulate(pay(by))).to.equal('ok');
      const upload = MsgDeploy.pack({ sender: by.address, name: 'poison', code: `// ${by.address}` });
      expect(chain.prepare([chain.sign(upload, { by: [by] })])).to.eql([]);
      expect(simulate(pay(by))).to.equal('NODE_FAULT');
      expect(news().bars).to.eql([]);
    }
  });
});
