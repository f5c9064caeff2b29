// What `chain-info` prints, against the schemas of cosmos/chain-registry.
import Ajv from 'ajv';
import { expect } from 'chai';
import { portcullis, startDev } from '../support/nodes.js';
import { describeWithVectors, readJsonVector } from '../support/vectors.js';

describeWithVectors('portcullis chain-info', () => {
  let node;
  before(async () => (node = await startDev()));
  after(() => node?.stop());

  function problemsOf(name, file) {
    // The schemas name their draft by an address that is not its id.
    const schema = { ...readJsonVector('chain-registry', `${name}.schema.json`), $schema: undefined };
    const validate = new Ajv.default({ strict: false, validateFormats: false }).compile(schema);
    return validate(file) ? [] : validate.errors;
  }

  for (const options of [
    [],
    ['--name', 'Château Net', '--network-type', 'mainnet', '--grpc', 'node.example:9090'],
    ['--name', '門', '--gas-price', `0.025stake,1ibc/${'A'.repeat(64)}`, '--rest', 'https://rest.example'],
  ]) {
    it(`prints files that the registry takes, given ${options.join(' ') || 'no options'}`, async () => {
      const { stdout, stderr } = await portcullis('chain-info', '--node', node.rpc, ...options);
      const { chain, assetlist } = JSON.parse(stdout);
      expect([problemsOf('chain', chain), problemsOf('assetlist', assetlist)]).to.eql([[], []]);
      expect(problemsOf('chain', { ...chain, bech32_prefix: undefined })).to.have.length.above(0);
      expect(chain.chain_name).to.match(/^[a-z0-9]+$/);
      expect(stderr.includes('give --rest')).to.equal(!options.includes('--rest'));
    });
  }
});
