import { join } from 'node:path';
import { expect } from 'chai';
import { rpc } from '../../support/nodes.js';
import { newAddress, runProgram } from '../clients/chains.js';

const PYTHON = join(import.meta.dirname, '.venv', 'bin', 'python');

export function describeCosmpy(chain) {
  describe('cosmpy', () => {
    for (const protocol of ['rest', 'grpc']) {
      it(`queries, sends and waits over ${protocol}`, async () => {
        const { chainId, denom, prefix, gasPrice } = chain;
        const { address, mnemonic } = chain.accounts[1];
        const receiver = newAddress(chain);
        const url = `${protocol}+http://${new URL(chain[protocol]).host}`;
        const input = { url, chain_id: chainId, denom, gas_price: gasPrice, prefix, mnemonic, receiver };
        const use = join(import.meta.dirname, 'use.py');
        const { status, stdout, stderr } = await runProgram(PYTHON, [use], JSON.stringify(input));
        expect(status, stderr).to.equal(0);

        const { sent, block, sentAt, unknownTransaction, tooMuch, ...seen } = JSON.parse(stdout);
        expect(seen).to.eql({
          address,
          chainId,
          sdkVersion: '0.50.0',
          blockGas: chain.blockGas,
          validators: ['BONDED'],
          staked: 0,
          balance: [0, 1234],
          balances: [`1234${denom}`],
        });
        const { height } = await rpc(chain.rpc, 'tx', {
          hash: Buffer.from(sent.hash, 'hex').toString('base64'),
        });
        expect(sent).to.include({ code: 0, height: Number(height) });
        expect(sent.transfer).to.include({ sender: address, recipient: receiver, amount: `1234${denom}` });
        expect(block.hashes).to.include(sent.hash);
        expect(sentAt).to.be.closeTo(block.time, 1);
        // By this, and no other error, it knows to go on waiting.
        expect(unknownTransaction.type).to.equal('NotFoundError');
        expect(tooMuch.text).to.match(/insufficient funds/i);
      });
    }
  });
}
