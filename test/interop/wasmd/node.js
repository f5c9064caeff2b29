// A wasmd chain of one validator. It listens only on loopback, and has no peers and no telemetry.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { QueryBalanceRequest, QueryBalanceResponse } from '../../../runtime/codec/schemas/bank.ts';
import { freePorts, rpc, until } from '../../support/nodes.js';
import { scratchFolder } from '../../support/scratch.js';

const BIN = join(import.meta.dirname, '..', 'bin');
const WASMD = join(BIN, 'wasmd');
const KEYRING = ['--keyring-backend', 'test'];
const USER = 'user';
const FUNDS = '1000000000000000stake';
const BOND = '1000000000stake';
const GAS = '20000000';

export const isWasmdBuilt = () => existsSync(WASMD);

/** A contract from wasmd's own tests, which `build-go` copies. */
export const testContract = (name) => join(BIN, `${name}.wasm`);

export class Wasmd {
  home = scratchFolder();
  /** Of the funded account that signs `send`. */
  address;
  rpc;
  log = '';
  #child;
  #closed;

  constructor(chainId) {
    this.chainId = chainId;
  }

  /**
   * `accounts` are more addresses to fund, and `blockTime` is in milliseconds. `edits` has a function for any file of
   * the folder `config`, such as `config.toml` or `genesis.json`, which is given its text and gives the new one.
   */
  static async start({ chainId = 'wasm-1', accounts = [], blockTime = 300, edits = {} } = {}) {
    if (!isWasmdBuilt()) throw new Error('wasmd is not built: run test/interop/build-go wasmd');
    const node = new Wasmd(chainId);
    await node.#makeGenesis(accounts);
    node.#edit('config.toml', (text) =>
      text.replace(/^timeout_commit = .*/m, `timeout_commit = "${blockTime}ms"`),
    );
    for (const [file, change] of Object.entries(edits)) node.#edit(file, change);
    await node.#spawn();
    return node;
  }

  get pid() {
    return this.#child.pid;
  }

  /** Runs one of wasmd's commands, and gives its output. */
  async run(...words) {
    const all = [...words, '--home', this.home];
    return (await promisify(execFile)(WASMD, all, { env: this.#environment })).stdout;
  }

  /** `wasmd query …` */
  async query(...words) {
    return JSON.parse(await this.run('query', ...words, '--node', this.rpc, '--output', 'json'));
  }

  /** Over RPC, since a command takes too long to ask again and again. */
  async balance(address, denom = 'stake') {
    const data = Buffer.from(QueryBalanceRequest.encode({ address, denom })).toString('hex');
    const { response } = await rpc(this.rpc, 'abci_query', {
      path: '/cosmos.bank.v1beta1.Query/Balance',
      data,
    });
    if (response.code !== 0) throw new Error(response.log);
    return BigInt(QueryBalanceResponse.decode(Buffer.from(response.value, 'base64')).balance.amount);
  }

  /** `wasmd tx …`. Waits for its block, and gives its result. A failure is thrown. */
  async send(...words) {
    const signing = ['--from', USER, ...KEYRING, '--chain-id', this.chainId, '--gas', GAS, '--yes'];
    const checked = JSON.parse(
      await this.run('tx', ...words, ...signing, '--node', this.rpc, '--output', 'json'),
    );
    if (checked.code !== 0) throw new Error(`wasmd refused ${words.join(' ')}: ${checked.raw_log}`);
    const hash = Buffer.from(checked.txhash, 'hex').toString('base64');
    const { tx_result: result } = await until(() => rpc(this.rpc, 'tx', { hash }), "wasmd's block");
    if (result.code !== 0) throw new Error(`${words.join(' ')} failed on wasmd: ${result.log}`);
    return { ...result, hash: checked.txhash };
  }

  /** Stores a contract, makes an instance of it, and gives its address. */
  async instantiate(path, message = {}) {
    const attribute = ({ events }, type, key) =>
      events.find((event) => event.type === type).attributes.find((each) => each.key === key).value;
    const code = attribute(await this.send('wasm', 'store', path), 'store_code', 'code_id');
    const words = ['wasm', 'instantiate', code, JSON.stringify(message), '--label', 'test', '--no-admin'];
    return attribute(await this.send(...words), 'instantiate', '_contract_address');
  }

  async stop() {
    this.#child.kill();
    await this.#closed;
  }

  /** Nothing of the user's, so that no variable can turn telemetry on, and the keyring looks for no desktop's bus. */
  get #environment() {
    return { HOME: this.home, DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(this.home, 'no-bus')}` };
  }

  #edit(file, change) {
    const path = join(this.home, 'config', file);
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  }

  async #makeGenesis(accounts) {
    await this.run('init', 'validator', '--chain-id', this.chainId);
    this.address = JSON.parse(await this.run('keys', 'add', USER, ...KEYRING, '--output', 'json')).address;
    for (const address of [this.address, ...accounts])
      await this.run('genesis', 'add-genesis-account', address, FUNDS);
    await this.run(
      'genesis',
      'gentx',
      USER,
      BOND,
      ...KEYRING,
      '--chain-id',
      this.chainId,
      '--ip',
      '127.0.0.1',
    );
    await this.run('genesis', 'collect-gentxs');
  }

  async #spawn() {
    const port = await freePorts(2);
    this.rpc = `http://127.0.0.1:${port}`;
    const flags = Object.entries({
      home: this.home,
      'rpc.laddr': `tcp://127.0.0.1:${port}`,
      'rpc.pprof_laddr': '',
      'p2p.laddr': `tcp://127.0.0.1:${port + 1}`,
      'p2p.pex': false,
      'grpc.enable': false,
      'grpc-web.enable': false,
      'api.enable': false,
      'minimum-gas-prices': '0stake',
      log_level: 'error',
    }).map(([name, value]) => `--${name}=${value}`);
    this.#child = spawn(WASMD, ['start', ...flags], {
      env: this.#environment,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.#closed = once(this.#child, 'close');
    for (const output of [this.#child.stdout, this.#child.stderr])
      output.on('data', (text) => (this.log += text));
    const hasBlocks = async () => Number((await rpc(this.rpc, 'status')).sync_info.latest_block_height) > 1;
    try {
      await until(hasBlocks, "wasmd's first blocks");
    } catch (error) {
      await this.stop();
      throw new Error(`wasmd did not start:\n${this.log}`, { cause: error });
    }
  }
}
