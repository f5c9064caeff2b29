// One validator on CometBFT that holds a token: ours, and wasmd. The two have the same config.toml and block limits.
import { hash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageType } from '../../../runtime/codec/protobuf.ts';
import { MsgExecute } from '../../../runtime/codec/schemas/module.ts';
import { decodeValue, encodeUserValue } from '../../../runtime/codec/values.ts';
import { bundle } from '../../../runtime/kits/modules.ts';
import { testAccount } from '../../../runtime/kits/testing/accounts.ts';
import { cometbftConfig } from '../../../runtime/node/home/cometbft-config.ts';
import { checkSettings } from '../../../runtime/node/home/settings.ts';
import { isWasmdBuilt, Wasmd } from '../../interop/wasmd/node.js';
import { freePorts, rpc, startCommand, until } from '../../support/nodes.js';
import { createHome, query } from '../../support/senders.js';
import { fixturePath } from './fixtures.js';

/**
 * @typedef {object} Validator The first of its funded accounts holds the token's whole supply.
 * @property {string} rpc
 * @property {number} pid The process from which all its others descend.
 * @property {string} chainId
 * @property {string} prefix Of its addresses.
 * @property {(from: string, to: string, amount: bigint) => object} move A message.
 * @property {(address: string) => Promise<bigint>} balance In the token, as committed.
 * @property {() => Promise<unknown>} stop
 */

const COMETBFT = join(import.meta.dirname, '../../interop/bin/cometbft');
const CONTRACT = join(import.meta.dirname, '../peers/cosmwasm/contract/target/contract.wasm');
const SUPPLY = 10n ** 18n;
const BLOCK_MILLISECONDS = 100;
/** The two count gas in different units, so a block has room for a full mempool in either. */
const BLOCK = { max_bytes: '22020096', max_gas: '2000000000' };

/** What `portcullis init` writes, with short blocks and a quiet log. It takes three ports. */
function engineSettings(port) {
  const settings = { rpcPort: port + 1, abci: `tcp://127.0.0.1:${port + 2}` };
  const peering = { port, peers: [], localBlockMilliseconds: BLOCK_MILLISECONDS };
  const config = cometbftConfig(checkSettings(settings, 'settings'), peering, BigInt(BLOCK.max_gas));
  return { settings, config: `log_level = "error"\n${config.replace('[p2p]', '$&\npex = false')}` };
}

export const isCometbftBuilt = () => existsSync(COMETBFT);

/** `portcullis start`, with its usual settings. */
export async function portcullisValidator({ accounts, engine }) {
  const { settings, config } = engineSettings(await freePorts(3));
  const code = await bundle({ path: fixturePath('token'), engine });
  const { directory } = createHome({
    senders: accounts,
    settings: { ...settings, confinement: process.platform === 'linux' ? 'required' : 'preferred' },
    edit({ consensus_params, app_state }) {
      consensus_params.block = BLOCK;
      app_state.modules.deploy = [
        { name: 'token', code, engine, args: { supply: { $bigint: `${SUPPLY}` } } },
      ];
    },
  });
  writeFileSync(join(directory, 'config', 'config.toml'), config);
  const node = await startCommand('start', '--home', directory, '--cometbft', COMETBFT);
  const status = () => rpc(node.rpc, 'status');
  try {
    await until(async () => (await status()).sync_info.latest_block_height > 1, 'the first blocks');
  } catch (error) {
    await node.stop();
    throw error;
  }
  return {
    ...node,
    chainId: (await status()).node_info.network,
    prefix: 'cosmos',
    move: (sender, to, amount) =>
      MsgExecute.pack({ sender, module: 'token', method: 'move', args: encodeUserValue({ to, amount }) }),
    async balance(address) {
      const data = Buffer.from(`token/balance/${address}`).toString('hex');
      const { response } = await rpc(node.rpc, 'abci_query', { path: '/store/moduledata/key', data });
      return decodeValue(Buffer.from(response.value, 'base64'));
    },
  };
}

const wasmType = (name, fields) => new MessageType(`cosmwasm.wasm.v1.${name}`, fields);
const MsgExecuteContract = wasmType('MsgExecuteContract', {
  sender: [1, 'string'],
  contract: [2, 'string'],
  msg: [3, 'bytes'],
});
const RAW_STATE = [
  wasmType('QueryRawContractStateRequest', { address: [1, 'string'], key: [2, 'bytes'] }),
  wasmType('QueryRawContractStateResponse', { data: [1, 'bytes'] }),
];
/** Where cw-storage-plus keeps the map `balance`. */
const BALANCES = '\x00\x07balance';

/** With funded accounts, and the contract's code pinned, as a chain's governance does for a busy one. */
function wasmdGenesis(text, addresses) {
  const genesis = JSON.parse(text);
  const { auth, bank, wasm } = genesis.app_state;
  genesis.consensus.params.block = BLOCK;
  for (const [index, address] of addresses.entries()) {
    const number = String(1000 + index);
    auth.accounts.push({ '@type': '/cosmos.auth.v1beta1.BaseAccount', address, account_number: number });
    bank.balances.push({ address, coins: [{ denom: 'stake', amount: '1000000000000' }] });
  }
  bank.supply = [];
  const code = readFileSync(CONTRACT);
  const info = {
    code_hash: hash('sha256', code, 'base64'),
    creator: addresses[0],
    instantiate_config: { permission: 'Everybody' },
  };
  wasm.codes = [{ code_id: '1', code_info: info, code_bytes: code.toString('base64'), pinned: true }];
  wasm.sequences = [{ id_key: Buffer.from('\x04lastCodeId').toString('base64'), value: '2' }];
  return JSON.stringify(genesis);
}

/** With the app.toml that `wasmd init` writes. Null if it or the contract is not built. */
export async function wasmdValidator({ accounts }) {
  if (!isWasmdBuilt() || !existsSync(CONTRACT)) return null;
  const prefix = 'wasm';
  const addresses = Array.from({ length: accounts }, (_, index) => testAccount(index, prefix).address);
  // Its ports are given by flags, which come before these.
  const { config } = engineSettings(await freePorts(3));
  const edits = { 'config.toml': () => config, 'genesis.json': (text) => wasmdGenesis(text, addresses) };
  const node = await Wasmd.start({ edits });
  try {
    const { code_ids: pinned } = await node.query('wasm', 'pinned');
    if (pinned.join() !== '1') throw new Error("wasmd has not pinned the contract's code");
    const supply = JSON.stringify({ supply: String(SUPPLY) });
    await node.send('wasm', 'instantiate', '1', supply, '--label', 'token', '--no-admin');
    const [contract] = (await node.query('wasm', 'list-contract-by-code', '1')).contracts;
    const moveOf = (to, amount) => JSON.stringify({ move: { to, amount: String(amount) } });
    await node.send('wasm', 'execute', contract, moveOf(addresses[0], SUPPLY));
    return {
      rpc: node.rpc,
      pid: node.pid,
      chainId: node.chainId,
      prefix,
      move: (sender, to, amount) =>
        MsgExecuteContract.pack({ sender, contract, msg: Buffer.from(moveOf(to, amount)) }),
      async balance(address) {
        const request = { address: contract, key: Buffer.from(BALANCES + address) };
        const { data } = await query(
          node.rpc,
          '/cosmwasm.wasm.v1.Query/RawContractState',
          RAW_STATE,
          request,
        );
        return BigInt(JSON.parse(Buffer.from(data).toString()));
      },
      stop: () => node.stop(),
    };
  } catch (error) {
    await node.stop();
    throw error;
  }
}
