import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { TestChain } from 'portcullis/testing';
import { misplacedSettings, readTimeouts, timeoutsCheck } from '../../runtime/node/cometbft/config-file.ts';
import { initHome } from '../../runtime/node/home/setup.ts';
import { NETWORK_BLOCK_GAS } from '../../runtime/node/timeouts.ts';
import { scratchFolder } from '../support/scratch.js';
import { createHome } from '../support/senders.js';

describe("a new network's block gas", () => {
  const unit = (index) =>
    `function f${index}(a, b) { for (const c of b) if (c > ${index}) a.push({ c, name: 'n' + c }); }\n`;

  for (const engine of ['interpreter', 'jit']) {
    it(`has room for the upload of the largest module on ${engine}`, async () => {
      let code = 'export default {};\n';
      for (let index = 0; code.length < 2 ** 20 - 200; index++) code += unit(index);
      const chain = await TestChain.create({ engine });
      try {
        const module = await chain.deploy({ name: 'large', code: 'export default {};' });
        const { error, gasUsed } = await module.upgrade({ code, gasLimit: NETWORK_BLOCK_GAS });
        expect([error, gasUsed > 6_000_000n]).to.deep.equal([undefined, true]);
      } finally {
        await chain.close();
      }
    });
  }
});

describe('consensus timeouts', () => {
  const timeoutsOf = ({ paths }) => readTimeouts(readFileSync(paths.cometbft, 'utf8'));

  it('leave a new chain 300 ns for each gas, scheduled calls too, and 1,100 in the second round', async () => {
    const home = await initHome(scratchFolder(), { chainId: 'a-1' });
    expect(home.readGenesis().app_state.maxBlockGas).to.equal('30000000');
    expect(timeoutsOf(home)).to.deep.equal({
      timeout_propose: 3000 + 9900,
      timeout_propose_delta: 36_300 - 9900,
      timeout_prevote: 1000 + 9900,
      timeout_prevote_delta: 36_300 - 9900,
    });
  });

  it("follow a genesis's block gas, wherever it is given", () => {
    const edits = [
      () => {},
      (genesis) => (genesis.app_state.maxBlockGas = 10_000_000),
      (genesis) => (genesis.consensus_params.block = { max_bytes: '1000000', max_gas: '20000000' }),
    ];
    expect(edits.map((edit) => timeoutsOf(createHome({ edit })).timeout_propose)).to.deep.equal([
      52_500, 6300, 9600,
    ]);
  });

  it('are read as CometBFT reads them', () => {
    const text = `consensus.timeout_prevote = 2_000_000_000
      [rpc]
      timeout_prevote_delta = "9s"
      [ consensus ] # the last table
      # timeout_propose_delta = "9s"
      timeout_propose='1m30.5s' # was 3s`;
    expect(readTimeouts(text)).to.deep.equal({
      timeout_propose: 90_500,
      timeout_propose_delta: 500,
      timeout_prevote: 2000,
      timeout_prevote_delta: 500,
    });
  });

  it('draw a warning with the lines to write once the block gas outgrows them', () => {
    const check = timeoutsCheck(createHome().paths.cometbft);
    expect(check(150_000_000n)).to.equal(undefined);
    expect(check(200_000_000n)).to.match(
      /200000000 gas .*: timeout_propose = "69000ms", timeout_propose_delta = "176000ms", timeout_prevote = "67000ms"/,
    );
  });

  it("are not all that is warned of: so is a remote signer's line at the end of the file", () => {
    const path = createHome().paths.cometbft;
    expect(misplacedSettings(path)).to.equal(undefined);
    writeFileSync(path, 'priv_validator_laddr = "tcp://127.0.0.1:1"\n', { flag: 'a' });
    expect(misplacedSettings(path)).to.match(/passes over priv_validator_laddr in .*above the first/);
  });

  it('may be long from the first round on, in a file as an editor on Windows saves it', () => {
    const path = join(scratchFolder(), 'config.toml');
    writeFileSync(
      path,
      '\ufeff[consensus]\r\ntimeout_propose = "40s"\r\ntimeout_prevote = "38s"\r\n',
      'utf16le',
    );
    expect(timeoutsCheck(path)(30_000_000n)).to.equal(undefined);
    expect(timeoutsCheck(path)(40_000_000n)).to.match(
      /: timeout_propose_delta = "35200ms", timeout_prevote_delta = "35200ms"$/,
    );
  });
});
