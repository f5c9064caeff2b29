import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Application } from '../../runtime/chain/application.ts';
import { CanonicalVote } from '../../runtime/codec/schemas/tendermint.ts';
import { importGenesisFile, LARGEST_WHOLE_GENESIS } from '../../runtime/node/home/genesis-import.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { joinChain, mendGenesisTime } from '../../runtime/node/home/join.ts';
import { releaseValidator } from '../../runtime/node/home/signing.ts';
import { createLargeHome, expectFiller, importWithin, startChain } from '../endurance/large-state.js';
import { runCommand } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { createHome } from '../support/senders.js';
import { exportGenesis, refusal } from './support.js';

const BLOCK_TIME = '2025-01-01T00:00:01Z';
const JUST_AFTER = '2025-01-01T00:00:01.001Z';
/** A trial takes a process of its own. */
const UNTRIED = { stateSync: true };

/** At height 1, and with what CometBFT leaves if it stops after a precommit of `voted`, ten seconds later. */
async function stoppedHome(voted) {
  const edit = (genesis) => {
    genesis.genesis_time = '2025-01-01T00:00:00Z';
    genesis.app_state.modules = { transfer: false };
  };
  const home = createHome({ edit });
  const application = Application.open({ directory: home.paths.application });
  startChain(application, home.readGenesis());
  await application.close();
  const timestamp = { seconds: BigInt(Date.parse(BLOCK_TIME) / 1000 + 10) };
  const vote = CanonicalVote.encode({ type: 2, height: voted, timestamp, chainId: 'dev-1' });
  const signbytes = Buffer.from([vote.length, ...vote]).toString('hex');
  writeFileSync(
    home.paths.signingState,
    JSON.stringify({ height: `${voted}`, round: 0, step: 3, signbytes }),
  );
  return home;
}

function saved(content) {
  const path = join(scratchFolder(), 'genesis.json');
  writeFileSync(path, content);
  return path;
}

describe('an export of a home', () => {
  it('starts after its last block, in height and in time', async () => {
    expect(await exportGenesis(await stoppedHome(1n))).to.include({
      initial_height: '2',
      genesis_time: JUST_AFTER,
    });
  });

  it('starts after a block that was signed and never applied', async () => {
    const exported = await exportGenesis(await stoppedHome(2n));
    expect(exported).to.include({ initial_height: '3', genesis_time: '2025-01-01T00:00:11.001Z' });
    expect(exported.app_state.exported.height).to.equal('1');
  });

  it("has its time moved if it is the last block's, as release 0.1.0 wrote it", async () => {
    const genesis = { ...(await exportGenesis(await stoppedHome(1n))), genesis_time: BLOCK_TIME };
    const { home } = await joinChain(scratchFolder(), { genesis, ...UNTRIED });
    expect(home.readGenesis().genesis_time).to.equal(JUST_AFTER);

    const timeAtStart = () => {
      writeFileSync(home.paths.genesis, JSON.stringify(genesis));
      mendGenesisTime(home);
      return home.readGenesis().genesis_time;
    };
    expect(timeAtStart()).to.equal(JUST_AFTER);
    mkdirSync(home.paths.cometbftBlocks);
    expect(timeAtStart()).to.equal(BLOCK_TIME);
  });

  it('takes a validator along only if it would sign no height again', async () => {
    const old = await stoppedHome(2n);
    const [key, signed] = [old.paths.validatorKey, old.paths.signingState].map((path) => readFileSync(path));
    const genesis = await exportGenesis(old);
    for (const change of [{ initial_height: '2' }, { genesis_time: BLOCK_TIME }]) {
      expect(await refusal(releaseValidator(old, { ...genesis, ...change }))).to.match(
        /signed up to height 2/,
      );
    }
    const { home } = await joinChain(scratchFolder(), { genesis, validatorFrom: old.directory, ...UNTRIED });
    expect(readFileSync(home.paths.validatorKey)).to.eql(key);
    expect(JSON.parse(readFileSync(home.paths.signingState))).to.eql(JSON.parse(signed));
    expect(existsSync(old.paths.validatorKey)).to.equal(false);
    expect(readFileSync(`${old.paths.validatorKey}.moved`)).to.eql(key);
  });

  it("keeps a validator's signing state on the same chain, and drops it under another chain id", async () => {
    const [first, second] = [await stoppedHome(2n), await stoppedHome(2n)];
    expect(await releaseValidator(first, first.readGenesis())).to.include({ height: '2' });
    expect(await releaseValidator(second, { ...second.readGenesis(), chain_id: 'dev-2' })).to.equal(
      undefined,
    );
  });
});

describe('a home for a given genesis', () => {
  function edited(edit) {
    const genesis = createHome().readGenesis();
    edit(genesis);
    return genesis;
  }

  async function expectNoHome(options, message) {
    const directory = scratchFolder();
    expect(await refusal(joinChain(directory, options))).to.match(message);
    expect(readdirSync(directory)).to.eql([]);
  }

  it('is not made if the chain would refuse it', async () => {
    const failing = { name: 'failing', code: 'export default { init() { throw new Error("not today"); } };' };
    for (const [change, message] of [
      [{ denom: ' stake ' }, /genesis.denom: " stake " is not a denomination/],
      [{ modules: { transfer: false, deploy: [failing] } }, /genesis.modules.deploy\[0\].*not today/],
    ]) {
      await expectNoHome({ genesis: edited((genesis) => Object.assign(genesis.app_state, change)) }, message);
    }
  });

  it('is not made if CometBFT would refuse it', async () => {
    for (const [edit, message] of [
      [({ consensus_params: { block } }) => (block.max_bytes = '104857601'), /block.max_bytes must be from/],
      [({ consensus_params: { block } }) => (block.max_bytes = '1000'), /evidence.max_bytes must be from/],
      [({ consensus_params: { evidence } }) => (evidence.max_age_duration = '0'), /must be at least 1/],
      [({ consensus_params: { validator } }) => (validator.pub_key_types = []), /must hold ed25519/],
      [({ validators }) => (validators[0].address = 'AB'.repeat(20)), /validators\[0\].address must be/],
      [(genesis) => (genesis.app_hash = 'none'), /app_hash must be/],
    ]) {
      await expectNoHome({ genesis: edited(edit) }, message);
    }
  });

  it('needs the state file that it names, unless the node joins by state sync', async () => {
    const { home } = await createLargeHome(1000);
    const genesis = saved(readFileSync(home.paths.genesis));
    await expectNoHome({ genesis }, /names a state file, and there is no file .*genesis-state.jsonl/);
    await expectNoHome({ genesis, stateFile: `${genesis}.absent` }, /there is no file .*absent/);
    expect((await joinChain(scratchFolder(), { genesis, stateSync: true })).appHash).to.equal(undefined);
    const joined = await joinChain(scratchFolder(), { genesis: home.paths.genesis });
    expect(readFileSync(joined.home.paths.genesisState)).to.eql(readFileSync(home.paths.genesisState));
  });

  it('is split alike however a large genesis was saved, with every digit kept', () => {
    const genesis = edited(({ app_state: state }) => (state.accounts[0].balances[0].amount = 'huge'));
    const text = `${JSON.stringify(genesis, null, 1)}${' '.repeat(LARGEST_WHOLE_GENESIS)}`.replace(
      '"huge"',
      '123456789012345678901',
    );
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    const [first, ...others] = [text, windows, Buffer.from(windows, 'utf16le')].map((content) => {
      const statePath = join(scratchFolder(), 'state');
      return [importGenesisFile(saved(content), statePath), readFileSync(statePath, 'utf8')];
    });
    expect(first[0].app_state.accounts).to.eql([]);
    expect(first[1]).to.include('"amount":"123456789012345678901"');
    expect(others).to.eql([first, first]);
  });

  it('is not made for a file in another encoding, or one that was cut short', async () => {
    const blank = '\n'.repeat(LARGEST_WHOLE_GENESIS);
    const latin = saved(Buffer.from(`{${blank}"chain_id": "café-1"}`, 'latin1'));
    await expectNoHome({ genesis: latin }, new RegExp(`from line ${blank.length + 1} on; save it as UTF-8`));
    await expectNoHome({ genesis: saved(`{${blank}"app_state": {"accounts": [{}, {"addr`) }, /ends early/);
  });

  it('is made after a run that was killed, whose draft goes', () => {
    const { directory, paths } = createHome();
    rmSync(paths.config, { recursive: true });
    // No process has an id above 2^22.
    mkdirSync(join(directory, '.draft-99999999-abcdef'));
    createHome({ directory });
    expect(readdirSync(directory).sort()).to.eql(['config', 'data']);
  });
});

describe('a state that is larger than the heap', () => {
  const [BYTES, HEAP_MEBIBYTES] = [80e6, 96];

  it('is imported, exported and made a home of', async () => {
    const { home, digest } = await createLargeHome(BYTES, BYTES / 100);
    await importWithin(home, HEAP_MEBIBYTES);
    const env = { NODE_OPTIONS: `--max-old-space-size=${HEAP_MEBIBYTES}` };
    const exported = await runCommand(['export', '--home', home.directory], { env });
    expect(exported.status, exported.stderr).to.equal(0);
    expect(exported.stdout.length).to.be.above(HEAP_MEBIBYTES * 2 ** 20);
    const directory = scratchFolder();
    const made = await runCommand(['init', '--home', directory, '--genesis', saved(exported.stdout)], {
      env,
    });
    expect(made.status, made.stderr).to.equal(0);
    await expectFiller(new Home(directory).paths.genesisState, digest);
  });
});
