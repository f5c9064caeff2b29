// What the pages of ping-pub/explorer ask for at its commit ca4adc02, written as they write it. Its own code is not run.
import { createHash } from 'node:crypto';
import { fromBech32, toBech32 } from '@cosmjs/encoding';
import { expect } from 'chai';
import { rpc } from '../../support/nodes.js';
import { CHANNEL, GREETER_CHANNEL } from './chains.js';

const PAGE = 'pagination.limit=20&pagination.count_total=true';
const [AUTH, BANK, DISTRIBUTION, STAKING, TENDERMINT, TX] =
  'auth bank distribution staking base/tendermint tx'.split(' ').map((name) => `/cosmos/${name}/v1beta1`);

export function describePingPub(chain) {
  async function get(path) {
    const response = await fetch(chain.rest + path);
    const json = await response.json();
    expect(response.status, `${path}: ${json.message}`).to.equal(200);
    return json;
  }
  const validators = async (status) =>
    (await get(`${STAKING}/validators?pagination.limit=200&status=BOND_STATUS_${status}`)).validators;

  /** It words a search in one of two ways, by the SDK version that it takes the chain to have. */
  async function search(conditions, page = PAGE) {
    const before = await get(`${TX}/txs?${conditions}&${page}`);
    const since = await get(
      `${TX}/txs?${conditions.replaceAll('events=', 'query=')}&order_by=ORDER_BY_DESC&${page}`,
    );
    const hashesOf = ({ tx_responses }) => tx_responses.map(({ txhash }) => txhash);
    expect(hashesOf(before)).to.have.members(hashesOf(since));
    return since.tx_responses;
  }

  describe("ping.pub's routes", () => {
    it('of the dashboard and the parameters', async () => {
      expect((await get(`${STAKING}/params`)).params.bond_denom).to.equal(chain.denom);
      const [{ tokens }] = await validators('BONDED');
      expect((await get(`${STAKING}/pool`)).pool).to.eql({ bonded_tokens: tokens, not_bonded_tokens: '0' });
      expect((await get(`${DISTRIBUTION}/community_pool`)).pool).to.eql([]);
      expect((await get(`${DISTRIBUTION}/params`)).params.community_tax).to.equal('0.000000000000000000');
      const node = await get(`${TENDERMINT}/node_info`);
      expect(node.default_node_info.network).to.equal(chain.chainId);
      expect(node.application_version.cosmos_sdk_version).to.equal('v0.50.0');
    });

    it('of the supply', async () => {
      const { supply, pagination } = await get(`${BANK}/supply?${PAGE}`);
      expect([supply.map(({ denom }) => denom), pagination.total]).to.eql([
        [chain.voucher, chain.denom],
        '2',
      ]);
      expect((await get(`${BANK}/supply/by_denom?denom=${chain.denom}`)).amount).to.eql(supply[1]);
      // For an older SDK it tries this first, and the route above if it fails.
      expect((await fetch(`${chain.rest}${BANK}/supply/${chain.denom}`)).status).to.equal(501);
      expect((await get(`${BANK}/denoms_metadata`)).metadatas).to.be.an('array');
      const { denom_trace } = await get(
        `/ibc/apps/transfer/v1/denom_traces/${chain.voucher.slice('ibc/'.length)}`,
      );
      expect(denom_trace).to.eql({ path: `transfer/${CHANNEL}`, base_denom: chain.other.denom });
    });

    it('of blocks and transactions', async () => {
      const { hash, height } = chain.transfer;
      expect((await get(`${TENDERMINT}/blocks/latest`)).block.header.chain_id).to.equal(chain.chainId);
      const { block_id, block } = await get(`${TENDERMINT}/blocks/${height}`);
      const real = await rpc(chain.rpc, 'block', { height: String(height) });
      expect(hex(block_id.hash)).to.equal(real.block_id.hash);
      expect(block.data.txs.map((bytes) => hex(sha256(bytes)))).to.include(hash);
      const { tx, tx_response } = await get(`${TX}/txs/${hash}`);
      expect(tx_response).to.include({ txhash: hash, height: String(height), code: 0 });
      expect(Date.parse(tx_response.timestamp)).to.be.closeTo(Date.parse(block.header.time), 1000);
      expect(tx.body.messages[0]['@type']).to.equal('/ibc.applications.transfer.v1.MsgTransfer');
    });

    it('of the validators, which it matches to blocks by their keys', async () => {
      expect([await validators('UNBONDING'), await validators('UNBONDED')]).to.eql([[], []]);
      const [validator] = await validators('BONDED');
      const { header, last_commit } = (await get(`${TENDERMINT}/blocks/latest`)).block;
      const address = sha256(validator.consensus_pubkey.key).subarray(0, 20).toString('base64');
      expect([header.proposer_address, last_commit.signatures[0].validator_address]).to.eql([
        address,
        address,
      ]);
      expect(last_commit.signatures[0].block_id_flag).to.equal('BLOCK_ID_FLAG_COMMIT');
      for (const height of [1, 'latest']) {
        const set = await get(
          `${TENDERMINT}/validatorsets/${height}?pagination.limit=100&pagination.offset=0`,
        );
        expect(set.validators.map(({ pub_key }) => pub_key)).to.eql([validator.consensus_pubkey]);
      }
    });

    it('of one validator', async () => {
      const [validator] = await validators('BONDED');
      const operator = validator.operator_address;
      const account = toBech32(chain.prefix, fromBech32(operator, 90).data);
      const path = `${STAKING}/validators/${operator}`;
      expect((await get(path)).validator).to.eql(validator);
      expect((await get(`${path}/delegations?${PAGE}`)).delegation_responses).to.eql([]);
      expect((await fetch(`${chain.rest}${path}/delegations/${account}`)).status).to.equal(404);
      const earnings = `${DISTRIBUTION}/validators/${operator}`;
      expect(await get(`${earnings}/outstanding_rewards`)).to.eql({ rewards: { rewards: [] } });
      expect(await get(`${earnings}/commission`)).to.eql({ commission: { commission: [] } });
      for (const type of ['delegate', 'unbond'])
        expect(await search(`order_by=2&events=${type}.validator='${operator}'`)).to.eql([]);
    });

    it('of accounts', async () => {
      const { address } = chain.accounts[0];
      const { accounts } = await get(`${AUTH}/accounts?${PAGE}`);
      expect(accounts).to.deep.include((await get(`${AUTH}/accounts/${address}`)).account);
      expect((await get(`${BANK}/balances/${address}`)).balances.map(({ denom }) => denom)).to.eql([
        chain.denom,
      ]);
      expect((await get(`${STAKING}/delegations/${address}`)).delegation_responses).to.eql([]);
      expect(
        (await get(`${STAKING}/delegators/${address}/unbonding_delegations`)).unbonding_responses,
      ).to.eql([]);
      expect(await get(`${DISTRIBUTION}/delegators/${address}/rewards`)).to.eql({ rewards: [], total: [] });
      const sent = await search(
        `events=message.sender='${address}'`,
        'pagination.limit=20&pagination.offset=0',
      );
      expect(sent.map(({ txhash }) => txhash)).to.include(chain.transfer.hash);
      // It gives two limits here.
      const receiver = chain.accounts[2].address;
      const received = await search(
        `&pagination.reverse=true&events=coin_received.receiver='${receiver}'&pagination.limit=5`,
      );
      expect(JSON.stringify(received)).to.include(`500${chain.voucher}`);
    });

    it('of IBC', async () => {
      const { connections } = await get(`/ibc/core/connection/v1/connections?${PAGE}`);
      expect(connections.map(({ id, state }) => [id, state])).to.eql([['connection-0', 'STATE_OPEN']]);
      const path = '/ibc/core/connection/v1/connections/connection-0';
      expect((await get(path)).connection.client_id).to.equal('07-tendermint-0');
      const { client_state } = (await get(`${path}/client_state`)).identified_client_state;
      expect(client_state.chain_id).to.equal(chain.other.chainId);
      expect(client_state.trusting_period).to.match(/^\d+s$/);
      const { channels } = await get('/ibc/core/channel/v1/connections/connection-0/channels');
      expect(channels.map(({ port_id, channel_id }) => [port_id, channel_id])).to.eql([
        ['greeter', GREETER_CHANNEL],
        ['transfer', CHANNEL],
      ]);
      const next = await get(`/ibc/core/channel/v1/channels/${CHANNEL}/ports/transfer/next_sequence`);
      expect(next.next_sequence_receive).to.match(/^\d+$/);
      const packets = (key) =>
        search(`order_by=2&events=${key}_channel='${CHANNEL}'&events=${key}_port='transfer'`);
      expect((await packets('send_packet.packet_src')).at(-1).txhash).to.equal(chain.transfer.hash);
      expect(JSON.stringify(await packets('recv_packet.packet_dst'))).to.include(
        '/ibc.core.channel.v1.MsgRecvPacket',
      );
    });

    it('of modules that the chain lacks, which say so at once', async () => {
      for (const path of [
        `/cosmos/gov/v1/proposals?proposal_status=2&${PAGE}`,
        '/cosmos/gov/v1/params/voting',
        '/cosmos/mint/v1beta1/inflation',
        '/cosmos/slashing/v1beta1/params',
        '/cosmos/slashing/v1beta1/signing_infos?pagination.limit=300',
      ])
        expect((await fetch(chain.rest + path)).status, path).to.equal(501);
    });
  });
}

function hex(base64) {
  return Buffer.from(base64, 'base64').toString('hex').toUpperCase();
}

function sha256(base64) {
  return createHash('sha256').update(base64, 'base64').digest();
}
