// A dev node and a node on CometBFT, with a channel and a relayer between them, made as their users make them.
import { execFile } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toBech32 } from '@cosmjs/encoding';
import { DirectSecp256k1HdWallet } from '@cosmjs/proto-signing';
import { expect } from 'chai';
import { PortcullisClient } from '../../../runtime/kits/client/index.ts';
import { valueOf } from '../../support/modules.js';
import { devArguments, freePorts, runCommand, startCommand } from '../../support/nodes.js';
import { scratchFolder } from '../../support/scratch.js';
import { COMETBFT, Node, PATIENCE } from '../validators/network.js';

export const CHANNEL = 'channel-0';
export const GREETER_CHANNEL = 'channel-1';
const GREETER = fileURLToPath(new URL('../../../templates/project/src/greeter.ts', import.meta.url));

export const newAddress = ({ prefix }) => toBech32(prefix, randomBytes(20));

/** Runs another project's program. It gets no environment, so that no proxy takes its requests off this machine. */
export function runProgram(program, words, input = '') {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    execFile(program, words, { env: {}, timeout: PATIENCE * 1000 }, done).stdin.end(input);
  });
}

/** Gives the JSON of a command that must succeed. */
export async function succeed(words, options) {
  const { status, stdout, stderr } = await runCommand(words, options);
  expect(status, stdout + stderr).to.equal(0);
  return JSON.parse(stdout);
}

/**
 * Account 0 of each chain sends the first transfer and account 4 deploys and relays, and the tests have the others. After
 * `start`, a chain has its addresses and `accounts`, the `transfer` that it sent and the `voucher` that it received.
 */
export class Chains {
  dev = { chainId: 'dev-1', prefix: 'cosmos', denom: 'stake', gasPrice: 0, blockGas: 150_000_000 };
  // It differs in all that a wallet must be told, and its id has no revision.
  cometbft = { chainId: 'harbour', prefix: 'port', denom: 'uport', gasPrice: 0.025, blockGas: 30_000_000 };
  #running = [];

  constructor() {
    [this.dev.other, this.cometbft.other] = [this.cometbft, this.dev];
  }

  async start() {
    await Promise.all([this.#startDev(), this.#startCometbft()]);
    await Promise.all(
      [this.dev, this.cometbft].map(async (chain) =>
        (await clientOf(chain, 4)).deploy({ name: 'greeter', path: GREETER }),
      ),
    );
    await this.#startRelayer();
    await Promise.all([this.dev, this.cometbft].map(sendFirstTransfer));
  }

  async stop() {
    for (const command of this.#running.reverse()) await command.stop('SIGTERM');
  }

  async #run(...words) {
    const command = await startCommand(...words);
    this.#running.push(command);
    return command;
  }

  async #startDev() {
    const words = devArguments({ home: scratchFolder(), chainId: this.dev.chainId, blockTime: 300 });
    const { rpc, grpc, rest, accounts } = await this.#run(...words, '--rest-port', '0', '--no-explorer');
    Object.assign(this.dev, { rpc, grpc, rest, accounts });
  }

  async #startCometbft() {
    const { chainId, prefix, denom, gasPrice } = this.cometbft;
    const port = await freePorts(5);
    const { nodes, accounts } = await succeed([
      ...[
        'testnet',
        '--json',
        '--no-start',
        '--validators',
        '1',
        '--home',
        scratchFolder(),
        '--first-port',
        String(port),
      ],
      ...['--chain-id', chainId, '--address-prefix', prefix, '--denom', denom],
      ...['--gas-price-floor', gasPrice + denom],
    ]);
    const node = new Node(nodes[0].home, port);
    node.configure({ restPort: 0 });
    node.edit('config.toml', (text) => text.replace(/^timeout_commit = .*/m, 'timeout_commit = "300ms"'));
    const { grpc, rest } = await this.#run(
      'start',
      '--home',
      node.home,
      '--cometbft',
      COMETBFT,
      '--no-explorer',
    );
    await node.reach(2);
    Object.assign(this.cometbft, { rpc: node.rpc, grpc, rest, accounts });
  }

  async #startRelayer() {
    const { dev, cometbft } = this;
    const folder = scratchFolder();
    writeFileSync(join(folder, 'password'), 'correct horse');
    const keys = ['--keys', join(folder, 'keys'), '--password-file', join(folder, 'password')];
    for (const { chainId, accounts } of [dev, cometbft])
      await succeed(['keys', 'add', chainId, '--recover', '--json', ...keys], {
        input: accounts[4].mnemonic,
      });
    await this.#run(
      ...['relay', dev.rpc, cometbft.rpc, '--from-a', dev.chainId, '--from-b', cometbft.chainId, ...keys],
      ...[
        '--gas-price-b',
        cometbft.gasPrice + cometbft.denom,
        '--open',
        'transfer',
        '--open',
        'greeter',
        '--poll',
        '200',
      ],
    );
  }
}

export async function clientOf({ rpc, accounts, prefix, gasPrice, denom }, account = 0) {
  const signer = await DirectSecp256k1HdWallet.fromMnemonic(accounts[account].mnemonic, { prefix });
  return PortcullisClient.connect(rpc, { signer, gasPrice: gasPrice + denom });
}

/** Gives 500 of a chain's token to account 2 of the other. */
async function sendFirstTransfer(chain) {
  const { other, denom } = chain;
  const client = await clientOf(chain);
  const receiver = other.accounts[2].address;
  chain.transfer = await client.transfer({ channel: CHANNEL, receiver, amount: `500${denom}` });
  await valueOf(chain.transfer);
  other.voucher = `ibc/${createHash('sha256').update(`transfer/${CHANNEL}/${denom}`).digest('hex').toUpperCase()}`;
  expect((await client.waitForTransfer(chain.transfer.hash)).outcome).to.equal('success');
}
