// What `chain-info` prints, against the rules that cosmos/chain-registry's schemas have for the fields that it fills.
import { expect } from 'chai';
import { portcullis, startDev } from '../support/nodes.js';

const CHAIN = {
  required: ['$schema', 'chain_name', 'chain_type', 'chain_id', 'bech32_prefix', 'status'],
  optional: [
    'pretty_name',
    'network_type',
    'bech32_config',
    'daemon_name',
    'node_home',
    'key_algos',
    'slip44',
    'fees',
    'staking',
    'codebase',
    'apis',
  ],
};
const ASSET = {
  required: ['denom_units', 'type_asset', 'base', 'display', 'name', 'symbol'],
  optional: ['description'],
};

/** The registry refuses a key that it does not know. */
function expectFields(file, { required, optional = [] }) {
  expect(Object.keys(file)).to.include.members(required);
  expect([...required, ...optional]).to.include.members(Object.keys(file));
}

describe('portcullis chain-info', () => {
  let node;
  before(async () => (node = await startDev()));
  after(() => node?.stop());

  for (const options of [
    [],
    ['--name', 'Château Net', '--network-type', 'mainnet', '--grpc', 'node.example:9090'],
    ['--name', '門', '--gas-price', `0.025stake,1ibc/${'A'.repeat(64)}`, '--rest', 'https://rest.example'],
  ]) {
    it(`prints files that the registry takes, given ${options.join(' ') || 'no options'}`, async () => {
      const { stdout, stderr } = await portcullis('chain-info', '--node', node.rpc, ...options);
      const { chain, assetlist } = JSON.parse(stdout);
      expectFields(chain, CHAIN);
      expectFields(assetlist, { required: ['$schema', 'chain_name', 'assets'] });
      expect(assetlist.assets).to.have.length.above(0);
      for (const asset of assetlist.assets) expectFields(asset, ASSET);
      expect([chain.chain_type, assetlist.chain_name]).to.eql(['cosmos', chain.chain_name]);
      expect(chain.status).to.be.oneOf(['live', 'upcoming', 'killed']);
      expect(chain.chain_name).to.match(/^[a-z0-9]+$/);
      expect(stderr.includes('give --rest')).to.equal(!options.includes('--rest'));
    });
  }
});
