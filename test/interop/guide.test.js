// Follows docs/operators/guide.md as it stands, block by block, and checks the systemd units that it installs.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { freePorts, until } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { COMETBFT, PATIENCE } from './validators/network.js';
import { Operator } from './validators/operator.js';

const ROOT = join(import.meta.dirname, '..', '..');
const PAGE = readFileSync(join(ROOT, 'docs', 'operators', 'guide.md'), 'utf8');

describe("the operator's guide", function () {
  this.timeout(600_000);
  /** The blocks that have not been followed yet, by their heading. */
  const blocks = Object.fromEntries(
    PAGE.split(/^##+ /m).map((section) => [
      section.split('\n', 1)[0],
      [...section.matchAll(/^```(\w*)\n([^]*?)^```/gm)],
    ]),
  );
  let operator, validator, sentry, signer;

  /** Follows a section's next blocks, by default all that are left, and gives what they print. */
  async function follow(heading, { count = Infinity, on = [validator] } = {}) {
    let printed = '';
    for (const [, kind, text] of blocks[heading].splice(0, count))
      for (const node of on) printed += (await operator[kind](text, node)) ?? '';
    return printed;
  }

  const expectNewBlocks = async () => sentry.reach((await validator.height()) + 2);
  const signedHeight = (path) => Number(JSON.parse(readFileSync(path, 'utf8')).height);

  before(async () => {
    operator = new Operator(await freePorts(11));
    ({ validator, sentry } = operator);
    await follow('A shell', { on: [validator, sentry] });
  });
  after(async function () {
    if (this.test.parent.tests.some(({ state }) => state === 'failed'))
      for (const node of [validator, sentry]) console.error(operator.journalOf(node));
    signer?.kill();
    for (const node of [validator, sentry]) await operator.sh('systemctl stop portcullis', node);
  });

  it('starts a network from its genesis', async () => {
    const status = JSON.parse((await follow('Genesis')).trim().split('\n').at(-1));
    expect(status.node_info.network).to.equal('mine-1');
    expect(status.validator_info.voting_power).to.equal('10');
    expect(status.portcullis.health.warnings).to.deep.equal([]);
    operator.ids.validator = status.node_info.id;
  });

  it('puts a sentry before the validator', async () => {
    operator.ids.sentry = (await follow('Sentries', { count: 1, on: [sentry] })).trim().split('\n').at(-1);
    await follow('Sentries', { count: 2 });
    await follow('Sentries', { on: [validator, sentry] });
    await expectNewBlocks();
    expect((await validator.call('net_info')).peers.map(({ node_info }) => node_info.id)).to.deep.equal([
      operator.ids.sentry,
    ]);
  });

  it('changes the fees', async () => {
    expect(await follow('Fees'))
      .to.include('0.02stake')
      .and.match(/storedBytes.*2/);
  });

  it('prunes, and turns the index off', async () => {
    await follow('Pruning');
    await operator.sh('systemctl restart portcullis && await_health');
    expect((await validator.call('status')).node_info.other.tx_index).to.equal('off');
  });

  it('restores a backup on the sole validator, and keeps the later signing state', async () => {
    const state = join(validator.home, 'data', 'priv_validator_state.json');
    await follow('Backups', { count: 1 });
    await expectNewBlocks();
    const [[, , compareHeights]] = blocks.Backups.splice(0, 1);
    async function stopBetweenBlocks() {
      const [signed, committed] = (await operator.sh(compareHeights)).trim().split('\n').map(Number);
      if (signed <= committed) return signed;
      await operator.sh('systemctl start portcullis && await_health');
      await expectNewBlocks();
    }
    const signed = await until(stopBetweenBlocks, 'a stop between blocks', PATIENCE);
    await follow('Backups');
    expect(signedHeight(state)).to.be.at.least(signed);
    expect(await operator.sh('tar -tzf backup.tar.gz'))
      .to.include('state.mdb')
      .and.not.include('priv_validator');
    await validator.reach(signed + 2);
  });

  it('reads health and metrics', async () => {
    const printed = await follow('Monitoring');
    expect(printed).to.include('"healthy": true').and.include('portcullis_healthy 1');
    expect(printed.match(/^portcullis_/gm)).to.have.length(4);
  });

  it('plans an upgrade, lays out releases for cosmovisor, and cancels it', async () => {
    expect(await follow('Upgrades'))
      .to.include('where the release is')
      .and.include('This release is ready');
    expect(await operator.sh('portcullis plan show')).not.to.include('format-3');
  });

  it('rolls back, and goes on', async () => {
    expect(await follow('When blocks stop')).to.match(/^Rolled back state to height \d+/);
    await expectNewBlocks();
  });

  it('deals with an underpriced program', async () => {
    await operator.sh(
      "echo 'export default {};' > slow.js && portcullis deploy slow slow.js --from authority",
    );
    await follow('An underpriced program');
    expect(await operator.sh('portcullis info slow'))
      .to.include('paused')
      .and.include('interpreter');
  });

  it('hands the key to a remote signer', async () => {
    await follow('A remote signer', { count: 2 });
    const [key, state] = ['key', 'state'].map((name) =>
      join(operator.folder, 'for-signer', `priv_validator_${name}.json`),
    );
    const signed = signedHeight(state);
    const words = [
      '-addr',
      `tcp://127.0.0.1:${operator.signerPort}`,
      '-chain-id',
      'mine-1',
      '-priv-key',
      key,
      '-priv-state',
      state,
    ];
    // This signer gives up after a second, where a real one keeps dialling.
    async function dial() {
      signer?.kill();
      signer = spawn(join(dirname(COMETBFT), 'priv_val_server'), words, {
        stdio: ['ignore', 'pipe', 'ignore'],
      });
      for (;;) {
        const [text] = await once(signer.stdout, 'data');
        if (/Connection Ready|Max retries/.test(text)) return /Connection Ready/.test(text);
      }
    }
    await Promise.all([follow('A remote signer'), until(dial, 'the signer', PATIENCE)]);
    signer.stdout.resume();
    await until(() => signedHeight(state) > signed + 2, 'its signatures', PATIENCE);
    await expectNewBlocks();
  });

  it('has no other block but the one for root', () => {
    expect(Object.keys(blocks).filter((heading) => blocks[heading].length > 0)).to.deep.equal(['Install']);
  });
});

describe('the systemd units', () => {
  const run = promisify(execFile);
  const UNITS = ['portcullis.service', 'portcullis-cometbft.service'];

  /** It only warns of a misspelt key, so silence is what counts. */
  async function complaints(folder) {
    const { stdout, stderr } = await run('systemd-analyze', [
      'verify',
      ...UNITS.map((name) => join(folder, name)),
    ]);
    return (stdout + stderr).split('\n').filter((line) => /portcullis/.test(line));
  }

  it('pass systemd-analyze verify, with and without cosmovisor', async () => {
    const folder = scratchFolder();
    cpSync(join(ROOT, 'systemd'), folder, { recursive: true });
    expect(await complaints(folder)).to.deep.equal([]);
    cpSync(join(folder, 'cosmovisor.conf'), join(folder, 'portcullis.service.d', 'cosmovisor.conf'));
    expect(await complaints(folder)).to.deep.equal([]);
    writeFileSync(join(folder, 'portcullis.service.d', 'misspelt.conf'), '[Service]\nRestrat=always\n');
    expect(await complaints(folder)).to.have.length(1);
  });
});
