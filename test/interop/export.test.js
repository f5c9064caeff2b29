import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Application } from '../../runtime/chain/application.ts';
import { parseTime } from '../../runtime/codec/time.ts';
import { LARGEST_WHOLE_GENESIS } from '../../runtime/node/home/genesis-import.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { freePorts, portcullis, rpc, startCommand, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

const COMETBFT = join(import.meta.dirname, 'bin', 'cometbft');

/** Runs a home until it has this many blocks, and gives the first and the last header that it saw. */
async function runBlocks(home, count) {
  const node = await startCommand('start', '--home', home.directory, '--cometbft', COMETBFT, '--no-explorer');
  try {
    const first = Number(home.readGenesis().initial_height);
    const headerAt = async (height) => (await rpc(node.rpc, 'header', { height: String(height) })).header;
    await until(() => headerAt(first + count), 'blocks', 120);
    return [await headerAt(first), await headerAt(first + count)];
  } finally {
    await node.stop();
  }
}

describe('a chain on CometBFT that goes on from an export', function () {
  this.timeout(300_000);
  let home;
  before(async () => {
    const directory = scratchFolder();
    const flags = ['--validators', '1', '--first-port', String(await freePorts(5)), '--no-start'];
    await portcullis('testnet', '--home', directory, ...flags);
    home = new Home(join(directory, 'node0'));
  });

  const exportHome = async () => JSON.parse((await portcullis('export', '--home', home.directory)).stdout);

  /** Makes the next home, on the same ports. */
  async function init(text) {
    const [directory, genesis] = [scratchFolder(), join(scratchFolder(), 'genesis.json')];
    writeFileSync(genesis, text);
    const flags = ['--genesis', genesis, '--validator-from', home.directory, '--json'];
    const answer = JSON.parse((await portcullis('init', '--home', directory, ...flags)).stdout);
    if (!answer.ok) return answer;
    const { paths } = new Home(directory);
    for (const name of ['settings', 'cometbft']) copyFileSync(home.paths[name], paths[name]);
    home = new Home(directory);
    return answer;
  }

  it('signs no height again, even one that the application never applied, and reads a state file', async () => {
    const [, last] = await runBlocks(home, 2);
    const signed = BigInt(JSON.parse(readFileSync(home.paths.signingState)).height);
    // As after a halt: CometBFT has decided a block that the application lacks.
    const application = Application.open({ directory: home.paths.application });
    application.rollback(BigInt(last.height) - 1n);
    await application.close();

    const exported = await exportHome();
    const again = await init(JSON.stringify({ ...exported, initial_height: last.height }));
    expect(again.error.message).to.include(`has signed up to height ${signed}`);
    const { appHash, stateFile } = await init(JSON.stringify(exported) + ' '.repeat(LARGEST_WHOLE_GENESIS));
    expect(stateFile).to.equal(home.paths.genesisState);

    const [first] = await runBlocks(home, 2);
    expect([BigInt(first.height), first.app_hash]).to.eql([signed + 1n, appHash]);
    expect(parseTime(first.time) > parseTime(last.time)).to.equal(true);
  });

  it('starts from files as editors on Windows save them, and says if a setting is misplaced', async () => {
    const { genesis, cometbft, validatorKey, nodeKey } = home.paths;
    const save = (path, encoding, more = '') =>
      writeFileSync(path, `\ufeff${readFileSync(path, 'utf8')}${more}`.replaceAll('\n', '\r\n'), encoding);
    save(genesis, 'utf16le');
    save(cometbft, 'utf8', 'moniker = "lost"\n');
    save(validatorKey, 'utf16le');
    save(nodeKey, 'utf8');
    const node = await startCommand(
      'start',
      '--home',
      home.directory,
      '--cometbft',
      COMETBFT,
      '--no-explorer',
    );
    try {
      const heightOf = async () => Number((await rpc(node.rpc, 'status')).sync_info.latest_block_height);
      const first = await until(heightOf, 'a height', 120);
      await until(async () => (await heightOf()) > first, 'a block', 120);
      const { warnings } = await (await fetch(new URL('/health', node.metrics))).json();
      expect(JSON.stringify(warnings)).to.include('passes over moniker');
    } finally {
      await node.stop();
    }
    expect(statSync(validatorKey).mode & 0o777).to.equal(0o600);
  });

  it('does not let its only validator delete a block, which it could never sign again', async () => {
    const words = ['rollback', '--home', home.directory, '--cometbft', COMETBFT];
    const { status, stderr } = await portcullis(...words, '--hard');
    expect(status).to.equal(1);
    expect(stderr).to.include("the chain's only validator");
    expect((await portcullis(...words)).status).to.equal(0);
    await runBlocks(home, 5);
  });

  it("repeats no time if it is given the last block's, as release 0.1.0 wrote it", async () => {
    const exported = await exportHome();
    const { time } = exported.app_state.exported;
    await init(JSON.stringify(exported));
    writeFileSync(home.paths.genesis, JSON.stringify({ ...exported, genesis_time: time }));
    const [first] = await runBlocks(home, 1);
    expect(parseTime(first.time) - parseTime(time)).to.equal(1_000_000n);
  });
});
