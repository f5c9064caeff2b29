import validator from '@keplr-wallet/chain-validator';
import cosmos from '@keplr-wallet/cosmos';
import { expect } from 'chai';
import { until } from '../../support/nodes.js';
import { CHANNEL, newAddress, succeed } from '../clients/chains.js';
import { confineTo, load, openWallet } from './wallet.js';

/** The default of Keplr's gas simulator. */
const GAS_ADJUSTMENT = 1.3;

const printed = new Map();
/** The command's output, which serves the tests of both chains. */
function configurationOf(chain) {
  const words = ['chain-info', '--format', 'keplr', '--node', chain.rpc, '--rest', chain.rest];
  if (!printed.has(chain)) printed.set(chain, succeed(words));
  return printed.get(chain);
}

function attributesOf({ events }, type) {
  const { attributes } = events.findLast((event) => event.type === type);
  return Object.fromEntries(attributes.map(({ key, value }) => [key, value]));
}

export function describeKeplr(chain) {
  const { other } = chain;
  let release, info, features, account, queries;

  async function trace(node, query) {
    const tracer = new cosmos.TendermintTxTracer(node.rpc, '/websocket');
    return tracer.traceTx(query).finally(() => tracer.close());
  }

  /** Simulates, pays the average price, signs, broadcasts, and gives what the tracer reports. */
  async function send(transaction, memo = '') {
    const gas = Math.ceil((await transaction.simulate({}, memo)).gasUsed * GAS_ADJUSTMENT);
    const [{ coinMinimalDenom: denom, gasPriceStep }] = info.feeCurrencies;
    const fee = {
      gas: String(gas),
      amount: [{ denom, amount: String(Math.ceil(gas * gasPriceStep.average)) }],
    };
    const result = await new Promise((onFulfill, reject) =>
      transaction.send(fee, memo, {}, { onFulfill }).catch(reject),
    );
    expect(result.code ?? 0, result.log).to.equal(0);
    return { ...result, fee: BigInt(fee.amount[0].amount) };
  }

  async function balanceOf(address, denom) {
    const balances = queries.queryBalances.getQueryBech32Address(address);
    const { response } = await load(balances.getBalance(info.currencies[0]));
    return BigInt(response.data.balances.find((coin) => coin.denom === denom)?.amount ?? 0);
  }

  /** Gives the packet's ack, which the tracer finds on the other chain by the packet's attributes. */
  async function transfer(amount, currency, receiver, packetMemo) {
    const channel = { portId: 'transfer', channelId: CHANNEL, counterpartyChainId: other.chainId };
    const sent = await send(
      account.cosmos.makeIBCTransferTx(channel, amount, currency, receiver, packetMemo),
    );
    const packet = attributesOf(sent, 'send_packet');
    const found = await trace(other, {
      'recv_packet.packet_src_port': 'transfer',
      'recv_packet.packet_src_channel': CHANNEL,
      'recv_packet.packet_sequence': packet.packet_sequence,
    });
    const written = attributesOf(found.txs?.[0].tx_result ?? found, 'write_acknowledgement');
    return { data: JSON.parse(packet.packet_data), ack: JSON.parse(written.packet_ack) };
  }

  describe("Keplr's packages", () => {
    before(async () => {
      release = confineTo([chain.rpc, chain.rest, other.rpc]);
      const configurations = await Promise.all([chain, other].map(configurationOf));
      // It does not drop unknown fields, so that one would be an error.
      const infos = await Promise.all(
        configurations.map((each) => validator.validateBasicChainInfoType(each, false)),
      );
      features = await validator.checkChainFeatures(infos[0]);
      info = { ...infos[0], features };
      ({ account, queries } = await openWallet([info, infos[1]], chain.accounts[2].mnemonic));
    });
    after(() => expect(release(), 'requests for other hosts').to.eql([]));

    it('take the configuration that chain-info prints, and reach the node by it', async () => {
      expect(info.chainId).to.equal(chain.chainId);
      expect(account.bech32Address).to.equal(chain.accounts[2].address);
      await validator.checkRPCConnectivity(info.chainId, info.rpc);
      await validator.checkRestConnectivity(info.chainId, info.rest);
    });

    it('find the features that the chain has, and no other', () => {
      expect(features).to.eql([
        'ibc-go',
        'ibc-transfer',
        'query:/cosmos/bank/v1beta1/spendable_balances',
        'ibc-v2',
      ]);
    });

    it('read balances and grants', async () => {
      const address = account.bech32Address;
      expect(await balanceOf(address, chain.voucher)).to.equal(500n);
      const { cosmos: store } = queries;
      const spendable = await load(store.querySpendableBalances.getQueryBech32Address(address));
      const own = spendable.balances.find(({ currency }) => currency.coinMinimalDenom === chain.denom);
      expect(BigInt(own.toCoin().amount)).to.equal(await balanceOf(address, chain.denom));
      expect((await load(store.queryAuthZGranter.getGranter(address))).response.data.grants).to.eql([]);
    });

    it('know an account that does not exist from a failure', async () => {
      const unknown = await cosmos.BaseAccount.fetchFromRest(info.rest, newAddress(chain), true);
      expect(unknown.getSequence().toString()).to.equal('0');
    });

    it("follow a voucher to its channel, and that to the other chain's id", async () => {
      const { queryIBCDenomTrace, queryIBCChannel, queryIBCClientState } = queries.cosmos;
      const { denomTrace } = await load(queryIBCDenomTrace.getDenomTrace(chain.voucher.slice('ibc/'.length)));
      expect(denomTrace).to.eql({ denom: other.denom, paths: [{ portId: 'transfer', channelId: CHANNEL }] });
      const { channel } = (await load(queryIBCChannel.getTransferChannel(CHANNEL))).response.data;
      expect([channel.state, channel.counterparty.channel_id]).to.eql(['STATE_OPEN', CHANNEL]);
      const client = await load(queryIBCClientState.getClientStateOnTransferPort(CHANNEL));
      expect(client.clientChainId).to.equal(other.chainId);
    });

    it("simulate, sign and trace an account's first send, with a memo that Amino escapes", async () => {
      const [sender, receiver] = [account.bech32Address, newAddress(chain)];
      const before = await balanceOf(sender, chain.denom);
      const { hash, fee } = await send(
        account.makeSendTokenTx('77', info.currencies[0], receiver),
        '<b> & "é" 🏰',
      );
      expect(await balanceOf(receiver, chain.denom)).to.equal(77n);
      expect(await balanceOf(sender, chain.denom)).to.equal(before - 77n - fee);
      expect((await load(queries.cosmos.queryAccount.getQueryBech32Address(sender))).sequence).to.equal('1');
      // CometBFT indexes a transaction a moment after its event.
      const find = async () => (await (await fetch(`${info.rest}/cosmos/tx/v1beta1/txs/${hash}`)).json()).tx;
      const tx = await until(find, 'the transaction');
      expect(tx.auth_info.signer_infos[0].mode_info.single.mode).to.equal('SIGN_MODE_LEGACY_AMINO_JSON');
      // A tracer that starts after the block has no event to wait for.
      const late = await trace(chain, Buffer.from(hash, 'hex'));
      expect(attributesOf(late, 'transfer')).to.include({ recipient: receiver, amount: `77${chain.denom}` });
    });

    it('hear of a transaction by subscription, and of its failure', async () => {
      const tracer = new cosmos.TendermintTxTracer(chain.rpc, '/websocket');
      try {
        // The tracer falls back on polling, so this asks for the subscription alone.
        const heard = tracer.subscribeTx({ 'tx.acc_seq': `${chain.accounts[3].address}/0` });
        await tracer.queryTx(Buffer.from(chain.transfer.hash, 'hex'));
        const poor = (await openWallet([info], chain.accounts[3].mnemonic)).account;
        const transaction = poor.makeSendTokenTx(String(10n ** 30n), info.currencies[0], newAddress(chain));
        const fee = { gas: '80000', amount: [{ denom: chain.denom, amount: '2000' }] };
        const traced = await new Promise((onFulfill, reject) =>
          transaction.send(fee, '', {}, { onFulfill }).catch(reject),
        );
        for (const { code, codespace } of [await heard, traced]) expect([codespace, code]).to.eql(['sdk', 5]);
      } finally {
        tracer.close();
      }
    });

    it('send a transfer, and trace it on the other chain', async () => {
      const receiver = newAddress(other);
      const { data, ack } = await transfer('9', info.currencies[0], receiver, 'for <you> & me');
      expect(data).to.include({ denom: chain.denom, amount: '9', receiver, memo: 'for <you> & me' });
      expect(ack).to.eql({ result: 'AQ==' });
    });

    it('send a voucher home', async () => {
      const voucher = { coinDenom: 'VOUCHER', coinMinimalDenom: chain.voucher, coinDecimals: 0 };
      const { data, ack } = await transfer('20', voucher, newAddress(other));
      expect([data.denom, ack]).to.eql([`transfer/${CHANNEL}/${other.denom}`, { result: 'AQ==' }]);
      expect(await balanceOf(account.bech32Address, chain.voucher)).to.equal(480n);
    });
  });
}
