// grpcurl is given no .proto file, so all that it knows comes from reflection.
import { join } from 'node:path';
import { expect } from 'chai';
import { CHANNEL, newAddress, runProgram } from './chains.js';

const GRPCURL = join(import.meta.dirname, '..', 'bin', 'grpcurl');
/** Its exit status is this plus gRPC's code. */
const STATUS_OFFSET = 64;

export function describeGrpcurl(chain) {
  const run = (flags, ...words) =>
    runProgram(GRPCURL, ['-plaintext', ...flags, new URL(chain.grpc).host, ...words]);
  async function print(flags, ...words) {
    const { status, stdout, stderr } = await run(flags, ...words);
    expect([status, stderr]).to.eql([0, '']);
    return stdout;
  }
  async function call(method, request, ...flags) {
    const text = await print([...flags, '-d', JSON.stringify(request)], method);
    // How it shows an Any that it has no descriptor for.
    expect(text).not.to.include('@error');
    return JSON.parse(text);
  }

  describe('grpcurl', () => {
    it('lists the services, and describes every one', async () => {
      const services = (await print([], 'list')).trim().split('\n');
      expect(services).to.include.members([
        'cosmos.bank.v1beta1.Query',
        'cosmos.tx.v1beta1.Service',
        'ibc.core.channel.v1.Query',
        'portcullis.module.v1.Query',
      ]);
      const described = (await print([], 'describe')).matchAll(/^(\S+) is a service:$/gm);
      expect(Array.from(described, ([, name]) => name)).to.have.members(services);
      expect(await print([], 'list', 'portcullis.module.v1.Query')).to.include(
        'portcullis.module.v1.Query.Call\n',
      );
    });

    it('describes a message that no query names', async () => {
      const text = await print([], 'describe', 'portcullis.module.v1.MsgExecute');
      expect(text).to.match(/message MsgExecute \{\n\s+string sender = 1;/);
    });

    it("opens each Any in an account, a client's state and a validator", async () => {
      const { address } = chain.accounts[0];
      const { account } = await call('cosmos.auth.v1beta1.Query/Account', { address });
      expect(account).to.include({ '@type': '/cosmos.auth.v1beta1.BaseAccount', address, sequence: '1' });
      expect(account.pubKey['@type']).to.equal('/cosmos.crypto.secp256k1.PubKey');
      const channel = { port_id: 'transfer', channel_id: CHANNEL };
      const { identifiedClientState } = await call('ibc.core.channel.v1.Query/ChannelClientState', channel);
      expect(identifiedClientState.clientState.chainId).to.equal(chain.other.chainId);
      const { validators } = await call('cosmos.staking.v1beta1.Query/Validators', {});
      expect(validators[0].consensusPubkey['@type']).to.equal('/cosmos.crypto.ed25519.PubKey');
    });

    it("opens those in a user's transaction, and in a relayer's", async () => {
      const { tx, txResponse } = await call('cosmos.tx.v1beta1.Service/GetTx', { hash: chain.transfer.hash });
      expect(tx.body.messages[0].token).to.eql({ denom: chain.denom, amount: '500' });
      expect(txResponse.tx).to.eql({ '@type': '/cosmos.tx.v1beta1.Tx', ...tx });
      const query = `message.sender='${chain.accounts[4].address}'`;
      const { txs } = await call('cosmos.tx.v1beta1.Service/GetTxsEvent', { query });
      const messages = txs.flatMap(({ body }) => body.messages);
      const update = messages.find((message) => message['@type'] === '/ibc.core.client.v1.MsgUpdateClient');
      expect(update.clientMessage.signedHeader.header.chainId).to.equal(chain.other.chainId);
    });

    it('asks at a height, and gets the code of a failure', async () => {
      const method = 'cosmos.auth.v1beta1.Query/Account';
      const header = `x-cosmos-block-height: ${Number(chain.transfer.height) - 1}`;
      const { account } = await call(
        method,
        { address: chain.accounts[0].address },
        '-emit-defaults',
        '-H',
        header,
      );
      expect(account.sequence).to.equal('0');
      const { status, stderr } = await run(['-d', JSON.stringify({ address: newAddress(chain) })], method);
      expect([status, stderr.includes('Code: NotFound')]).to.eql([STATUS_OFFSET + 5, true]);
    });
  });
}
