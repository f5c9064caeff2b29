import { expect } from 'chai';
import { completeChannel, confirmClose, ORDERED, UNORDERED, versionOf } from './ibc-go/relayer.js';
import { bankSend, cosmosTx, fund, ICA, responsesIn, SEND_RESPONSE } from './ibc-go-v11/accounts.js';
import { BOTH_WAYS, LIFETIME, useNetwork } from './ibc-go-v11/network.js';
import { openConnection } from './ibc-go-v11/paths.js';
import { balanceOf, watch } from './ibc-go-v11/tokens.js';

const BALANCE = '/cosmos.bank.v1beta1.Query/Balance';

describe('interchain accounts with ibc-go v11', () => {
  const network = useNetwork();
  const { chains } = network;

  for (const [first, second] of BOTH_WAYS) {
    for (const [encoding, ordering] of [
      ['proto3', UNORDERED],
      ['proto3json', ORDERED],
    ]) {
      describe(`of ${first} on ${second}, in ${encoding}, ${ordering === ORDERED ? 'ordered' : 'unordered'}`, () => {
        let controller, host, codec, owned, account, changes;

        async function register() {
          const version = JSON.stringify({
            version: 'ics27-1',
            controller_connection_id: controller.end.connectionId,
            host_connection_id: host.end.connectionId,
            encoding,
            tx_type: 'sdk_multi_msg',
          });
          // An empty version stands for proto3.
          const fields = { ...owned, ordering, version: encoding === 'proto3' ? '' : version };
          const begun = await controller.chain.send(
            `${ICA}.controller.v1.MsgRegisterInterchainAccount`,
            fields,
          );
          await completeChannel(controller.end, begun, ordering);
          const { address } = await controller.chain.ask(
            `/${ICA}.controller.v1.Query/InterchainAccount`,
            owned,
          );
          expect(JSON.parse(await versionOf(host.end))).to.eql({ ...JSON.parse(version), address });
          return address;
        }

        async function send(...messages) {
          const packetData = {
            type: 'TYPE_EXECUTE_TX',
            data: await cosmosTx(codec, encoding, messages),
            memo: 'é',
          };
          const fields = { ...owned, packetData, relativeTimeout: LIFETIME };
          return controller.packetIn(await controller.chain.send(`${ICA}.controller.v1.MsgSendTx`, fields));
        }

        const run = async (...messages) => JSON.parse((await controller.relay(await send(...messages))).ack);
        const pay = (amount) => bankSend(account, host.chain.address, amount);
        const query = (...requests) => ({
          '@type': `/${ICA}.host.v1.MsgModuleQuerySafe`,
          signer: account,
          requests,
        });

        before(async () => {
          [controller, host] = await openConnection(chains[first], chains[second]);
          ({ codec } = controller.chain);
          controller.ordering = ordering;
          owned = { owner: controller.chain.address, connectionId: controller.end.connectionId };
          account = await register();
          await fund(host.chain, account, 1000n);
        });

        beforeEach(async () => {
          changes = await watch({
            account: () => balanceOf(host, 'stake', account),
            payee: () => balanceOf(host, 'stake'),
          });
        });

        afterEach(async () => expect(await controller.inFlight()).to.equal(0));

        it('run messages, and give their responses', async () => {
          const { result } = await run(pay(30n), pay(12n));
          expect(await responsesIn(codec, result)).to.eql([SEND_RESPONSE, SEND_RESPONSE]);
          expect(await changes()).to.eql({ account: -42n, payee: 42n });
        });

        it('run none of the messages if one fails, or has another signer', async () => {
          expect(await run(pay(30n), pay(5000n))).to.have.keys('error');
          expect(await run(pay(30n), bankSend(host.chain.address, account, 1n))).to.have.keys('error');
          expect(await changes()).to.eql({});
        });

        it('answer a safe query, and no other', async () => {
          const [request, response] = await codec.methodTypes(BALANCE);
          const data = await codec.encode(request, { address: account, denom: 'stake' });
          const [{ responses }] = await responsesIn(
            codec,
            (await run(query({ path: BALANCE, data }))).result,
          );
          expect(await codec.decode(response, responses[0])).to.eql({
            balance: { denom: 'stake', amount: String(await balanceOf(host, 'stake', account)) },
          });
          expect(await run(query({ path: '/ibc.core.client.v1.Query/ClientStates' }))).to.have.keys('error');
        });

        it('outlast a timeout, which closes an ordered channel', async () => {
          const packet = await send(pay(5n));
          await network.outliveEveryPacket();
          await controller.timeOut(packet);
          if (ordering === ORDERED) {
            await confirmClose(host.end);
            expect(await register()).to.equal(account);
          }
          expect(await run(pay(7n))).to.have.keys('result');
          expect(await changes()).to.eql({ account: -7n, payee: 7n });
        });
      });
    }
  }
});
