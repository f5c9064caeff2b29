import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { startDevNode } from '../../runtime/node/dev.ts';
import { Home } from '../../runtime/node/home/home.ts';
import { joinChain } from '../../runtime/node/home/join.ts';
import { initHome } from '../../runtime/node/home/setup.ts';
import { startValidatorNode } from '../../runtime/node/validator.ts';
import { applicationPid, portcullis, rpc, startDev } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';
import { createHome, queryCounter, Sender } from '../support/senders.js';
import { exportGenesis, refusal, startNode } from './support.js';

describe("a node's home", () => {
  function withSettings(content) {
    const { directory, paths } = createHome();
    writeFileSync(paths.settings, content);
    return () => new Home(directory);
  }

  it('keeps its key from other users, and is never made twice', async () => {
    const { directory, paths } = await initHome(scratchFolder(), { chainId: 'a-1' });
    expect(statSync(paths.validatorKey).mode & 0o777).to.equal(0o600);
    expect(await refusal(initHome(directory, { chainId: 'a-1' }))).to.match(/already exists/);
  });

  it('refuses a newer format and a misspelt setting, and reads what Windows saved', () => {
    expect(withSettings('{"format": 2, "novelty": 1}')).to.throw(
      /format 2, and this release reads only format 1/,
    );
    expect(withSettings('{"keepRecnt": 5}')).to.throw(/keepRecnt/);
    expect(withSettings('{"minimumGasPrices": "0.025"}')).to.throw(/minimumGasPrices.*is not a gas price/);
    expect(
      withSettings(Buffer.from('\ufeff{\r\n"keepRecent": 5\r\n}', 'utf16le'))().settings.keepRecent,
    ).to.equal(5);
  });

  it('is not made for a genesis with a mistake', async () => {
    const genesis = { ...createHome().readGenesis(), app_state: { acounts: [] } };
    const directory = scratchFolder();
    expect(await refusal(joinChain(directory, { genesis }))).to.match(/acounts/);
    expect(Home.exists(directory)).to.equal(false);
  });

  it("is made without a genesis's unknown keys, with a warning of each", async () => {
    const given = createHome().readGenesis();
    given.consensus_params.block.max_gass = '5';
    given.validators[0].nmae = 'first';
    const path = join(scratchFolder(), 'genesis.json');
    writeFileSync(path, JSON.stringify({ ...given, initial_heigth: '500' }));
    const { stderr } = await portcullis('init', '--home', scratchFolder(), '--genesis', path, '--state-sync');
    expect(stderr.match(/(?<=unknown key ")[^"]+/g)).to.eql([
      'consensus_params.block.max_gass',
      'validators.0.nmae',
      'initial_heigth',
    ]);
  });

  it('is refused by the engine that did not make its blocks', async () => {
    const [dev, validator] = [createHome(), createHome()];
    mkdirSync(dev.paths.engine);
    mkdirSync(validator.paths.cometbftBlocks);
    expect(await refusal(startValidatorNode(dev))).to.match(/runs with "portcullis dev"/);
    expect(await refusal(startDevNode(validator, 1000))).to.match(/runs with "portcullis start"/);
    expect(existsSync(validator.paths.engine)).to.equal(false);
  });

  describe('under `portcullis dev`', () => {
    const sender = new Sender(0);
    let home, node;
    before(async () => {
      home = createHome();
      node = await startDev({ home: home.directory, blockTime: 20 });
    });
    after(() => node.stop());

    it('is refused to a second node and to an export', async () => {
      expect(await refusal(startDevNode(home, 1000))).to.include(`in use by process ${node.pid}`);
      expect(await refusal(exportGenesis(home))).to.include(`in use by process ${applicationPid(node)}`);
    });

    it('has an application that is confined, has no environment, and cannot open a debugger on its parent', async () => {
      const read = (name) => readFileSync(`/proc/${applicationPid(node)}/${name}`, 'utf8');
      expect(read('cmdline').split('\0')).to.include('--permission');
      expect(
        read('environ')
          .split('\0')
          .filter((entry) => !/^(NODE_CHANNEL_|$)/.test(entry)),
      ).to.deep.equal([]);
      process.kill(node.pid, 'SIGUSR1');
      await rpc(node.rpc, 'broadcast_tx_commit', { tx: sender.add() });
      expect(node.log.join()).not.to.match(/debugger|inspector/i);
    });

    it('is left by SIGTERM with a log that is all JSON, and exports a chain that goes on from any height', async () => {
      const { height } = await rpc(node.rpc, 'broadcast_tx_commit', { tx: sender.add() });
      await rpc(node.rpc, 'broadcast_tx_commit', { tx: sender.add() });
      expect(await node.stop('SIGTERM')).to.equal(0);
      expect(new Set(node.log.map((line) => JSON.parse(line).level))).to.deep.equal(new Set(['info']));

      const [exported, latest] = [await exportGenesis(home, BigInt(height)), await exportGenesis(home)];
      const signed = Number(latest.app_state.exported.height);
      expect(signed).to.be.above(Number(height));
      const successor = await startNode({ edit: (genesis) => Object.assign(genesis, exported) });
      try {
        sender.sequence--;
        expect(await successor.block(sender.add())).to.equal(signed + 2);
        expect(await queryCounter(successor.rpc, 'count', sender.address)).to.equal(Number(sender.sequence));
      } finally {
        await successor.stop();
      }
    });
  });
});
