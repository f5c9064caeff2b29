import { expect } from 'chai';
import { bankSend, cosmosTx, fund, responsesIn, SEND_RESPONSE } from './ibc-go-v11/accounts.js';
import { BOTH_WAYS, ENCODINGS, THEIRS, useNetwork } from './ibc-go-v11/network.js';
import { openV2 } from './ibc-go-v11/paths.js';
import { balanceOf, watch } from './ibc-go-v11/tokens.js';

const GMP = 'ibc.applications.gmp.v1';
const SALT = Buffer.from('c0ffee', 'hex');

describe('GMP with ibc-go v11', () => {
  const network = useNetwork();
  const { chains } = network;

  for (const [first, second] of BOTH_WAYS) {
    describe(`from ${first} to ${second}`, () => {
      let caller, host, codec, account, changes;

      function addressOn(chain, salt) {
        const fields = { clientId: host.channelId, sender: caller.chain.address, salt: salt.toString('hex') };
        return chain.ask(`/${GMP}.Query/AccountAddress`, fields).then((answer) => answer.account_address);
      }

      async function send(messages, { form = 'proto3', ...fields }) {
        const result = await caller.chain.send(`${GMP}.MsgSendCall`, {
          sourceClient: caller.channelId,
          sender: caller.chain.address,
          salt: SALT,
          payload: await cosmosTx(codec, form, messages),
          timeoutTimestamp: caller.deadline(),
          ...fields,
        });
        return caller.packetIn(result);
      }

      const pay = (amount) => bankSend(account, host.chain.address, amount);

      before(async () => {
        [caller, host] = await openV2(chains[first], chains[second]);
        ({ codec } = caller.chain);
        account = await addressOn(chains[THEIRS], SALT);
        await fund(host.chain, account, 1000n);
      });

      beforeEach(async () => {
        changes = await watch({
          account: () => balanceOf(host, 'stake', account),
          payee: () => balanceOf(host, 'stake'),
        });
      });

      afterEach(async () => expect(await caller.inFlight()).to.equal(0));

      it('has the same account addresses on both chains', async () => {
        for (const salt of [SALT, Buffer.alloc(0), Buffer.alloc(32, 255)])
          expect(await addressOn(caller.chain, salt)).to.equal(await addressOn(host.chain, salt));
      });

      for (const encoding of ENCODINGS) {
        it(`runs a call in ${encoding}, and gives its responses`, async () => {
          // The host encodes the packet again and compares, so Go's escaping in JSON matters.
          const fields = { encoding, receiver: 'ignored', memo: '<é & "☃">\u2028' };
          const packet = await send([pay(30n), pay(12n)], fields);
          expect(packet.payloads[0]).to.include({
            encoding,
            version: 'ics27-2',
            destination_port: 'gmpport',
          });
          const { ack, outcome } = await caller.relay(packet);
          expect(outcome).to.equal('success');
          const result = await chains[THEIRS].call('gmpResult', { acknowledgement: ack, encoding });
          expect(await responsesIn(codec, result)).to.eql([SEND_RESPONSE, SEND_RESPONSE]);
          expect(await changes()).to.eql({ account: -42n, payee: 42n });
        });

        it(`runs nothing of a call in ${encoding} that fails, or is another account's`, async () => {
          const failing = await send([pay(30n), pay(5000n)], { encoding });
          expect(await caller.relay(failing)).to.include({ outcome: 'error' });
          const unsalted = await send([pay(30n)], { encoding, salt: '' });
          expect(await caller.relay(unsalted)).to.include({ outcome: 'error' });
          expect(await changes()).to.eql({});
        });

        it(`times out a call in ${encoding}`, async () => {
          const packet = await send([pay(30n)], { encoding });
          await network.outliveEveryPacket();
          await caller.timeOut(packet);
          expect(await changes()).to.eql({});
        });
      }

      it('is in the ABI if no encoding is named, and takes messages in JSON', async () => {
        const packet = await send([pay(3n)], { form: 'proto3json' });
        expect(packet.payloads[0].encoding).to.equal('application/x-solidity-abi');
        expect(await caller.relay(packet)).to.include({ outcome: 'success' });
        expect(await changes()).to.eql({ account: -3n, payee: 3n });
      });
    });
  }
});
