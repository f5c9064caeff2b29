import { readFileSync, statSync } from 'node:fs';
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { Home } from '../../runtime/node/home/home.ts';
import { createChain } from '../../runtime/node/home/setup.ts';
import { expectRejection } from '../support/errors.js';
import { portcullis } from '../support/nodes.js';
import { scratchFolder } from '../support/scratch.js';

describe("a new chain's genesis", () => {
  it("spells out the transfer module's code, so that another release starts from the same state", async () => {
    const { genesis } = await createChain({ chainId: 'new-1' }, [new Uint8Array(32)]);
    expect(genesis.app_state.modules.transfer.code).to.include('ics20-1');
  });

  it('has a funded authority whose key `init` made, if none was given', async () => {
    const directory = scratchFolder();
    const { stdout, stderr } = await portcullis('init', '--home', directory, '--chain-id', 'new-1');
    const home = new Home(directory);
    const path = home.paths.authorityMnemonic;
    const wallet = await DirectSecp256k1HdWallet.fromMnemonic(readFileSync(path, 'utf8').trim());
    const [{ address }] = await wallet.getAccounts();
    const { authority, accounts } = home.readGenesis().app_state;
    expect([authority, accounts[0].address]).to.eql([address, address]);
    expect(statSync(path).mode & 0o777).to.equal(0o600);
    expect(stdout).to.include(address).and.include(path).and.not.include(wallet.mnemonic);
    expect(stderr).to.match(/^warning: the chain starts with no floor on the gas price/);
    // A node prints those at every start.
    expect(home.readTestAccounts()).to.eql([]);
  });

  it('has the floor on the gas price that `init` was given, unless no one could pay it', async () => {
    const directory = scratchFolder();
    const flags = ['--chain-id', 'new-1', '--gas-price-floor', '0.025stake'];
    expect(await portcullis('init', '--home', directory, ...flags)).to.include({ status: 0, stderr: '' });
    expect(new Home(directory).readGenesis().app_state.gasPriceFloor).to.equal('0.025stake');
    for (const gasPriceFloor of ['0.025steak', '10000001stake']) {
      const refused = createChain({ chainId: 'new-1', gasPriceFloor }, []);
      await expectRejection(refused, 'INVALID_ARGUMENT', /no one could pay the floor/);
    }
  });
});
