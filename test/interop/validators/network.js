// Nodes on real CometBFT, each run by the command of some release.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { freePorts, rpc, until } from '../../support/nodes.js';
import { scratchFolder } from '../../support/scratch.js';
import { THIS_RELEASE } from './releases.js';

export const COMETBFT = join(import.meta.dirname, '..', 'bin', 'cometbft');
/** Seconds. Four validators and their test may share two cores. */
export const PATIENCE = 180;
export const COUNTER = `export default {
  execute: { add: (ctx) => ctx.store.set('count', (ctx.store.get('count') ?? 0) + 1) },
  query: { count: (ctx) => ctx.store.get('count') },
};`;
const PORTS_PER_NODE = 5;
const MOST_NODES = 6;

/** Runs a release's command to its end. */
export function run(release, ...words) {
  return new Promise((resolve) => {
    execFile(process.execPath, [release, ...words], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Gives the line of JSON of a command that must succeed. */
export async function succeed(release, ...words) {
  const { status, stdout, stderr } = await run(release, ...words, '--json');
  expect(status, stderr).to.equal(0);
  return JSON.parse(stdout);
}

export class Node {
  log = [];
  #child;

  /** It takes five ports, from `port` on. */
  constructor(home, port) {
    Object.assign(this, { home, port });
    [this.rpc, this.grpc, this.metrics] = [1, 3, 4].map((offset) => `http://127.0.0.1:${port + offset}`);
  }

  edit(file, change) {
    const path = join(this.home, 'config', file);
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  }

  configure(settings) {
    this.edit('portcullis.json', (text) => JSON.stringify({ ...JSON.parse(text), ...settings }));
  }

  /** Moves a home that `init` made from the usual ports to its own, beside other nodes on this machine. */
  takePorts() {
    const { port } = this;
    this.configure({
      rpcPort: port + 1,
      abci: `tcp://127.0.0.1:${port + 2}`,
      grpcPort: port + 3,
      metricsPort: port + 4,
    });
    this.edit('config.toml', (text) =>
      text
        .replace(/:2665([678])/g, (_, last) => `:${port + (last - 6)}`)
        .replace('addr_book_strict = true', 'addr_book_strict = false')
        .replace('allow_duplicate_ip = false', 'allow_duplicate_ip = true'),
    );
  }

  /** `ended` then gives its exit status. */
  start(release = THIS_RELEASE, ...flags) {
    const words = [release, 'start', '--home', this.home, '--cometbft', COMETBFT, '--no-explorer', ...flags];
    this.#child = spawn(process.execPath, words, { stdio: ['ignore', 'ignore', 'pipe'] });
    createInterface(this.#child.stderr).on('line', (line) => this.log.push(line));
    this.ended = once(this.#child, 'close').then(([status]) => status);
    return this;
  }

  async stop(signal = 'SIGTERM') {
    this.#child?.kill(signal);
    return this.ended;
  }

  call(method, params) {
    return rpc(this.rpc, method, params);
  }

  /** The application's. */
  async height() {
    return Number((await this.call('abci_info')).response.last_block_height ?? 0);
  }

  reach(height) {
    return until(async () => (await this.height()) >= height, `height ${height} in ${this.home}`, PATIENCE);
  }

  get engineLog() {
    const path = join(this.home, 'cometbft.log');
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }
}

export class Network {
  /** The validators, and then those that have joined. */
  nodes = [];

  /** Makes four validators' homes with a release's `testnet`. `editGenesis` changes the file in place. */
  async make({ release = THIS_RELEASE, flags = [], editGenesis, settings } = {}) {
    this.firstPort = await freePorts(PORTS_PER_NODE * MOST_NODES);
    const place = ['--home', scratchFolder(), '--first-port', String(this.firstPort)];
    const { nodes, accounts } = await succeed(release, 'testnet', ...place, '--no-start', ...flags);
    this.accounts = accounts;
    for (const { home } of nodes) {
      const node = this.#add(home);
      node.configure(settings);
      node.edit('genesis.json', (text) => {
        const genesis = JSON.parse(text);
        editGenesis?.(genesis);
        return JSON.stringify(genesis);
      });
    }
  }

  /** The home of one more node, which has the first as its peer. With a height to trust, it uses state sync. */
  async join({ release = THIS_RELEASE, trustedHeight } = {}) {
    const [first, second] = this.nodes;
    const home = scratchFolder();
    const source = [
      '--genesis',
      join(first.home, 'config', 'genesis.json'),
      ...(trustedHeight ? ['--state-sync'] : []),
    ];
    await succeed(release, 'init', '--home', home, ...source);
    const node = this.#add(home);
    node.takePorts();
    const { node_info: peer } = await first.call('status');
    const peers = `persistent_peers = "${peer.id}@127.0.0.1:${first.port}"`;
    node.edit('config.toml', (text) => text.replace('persistent_peers = ""', peers));
    if (trustedHeight === undefined) return node;
    const { block_id: trusted } = await first.call('block', { height: String(trustedHeight) });
    const lines = [
      ...[
        '[statesync]',
        'enable = true',
        `rpc_servers = "${first.rpc},${second.rpc}"`,
        'discovery_time = "5s"',
      ],
      ...[`trust_height = ${trustedHeight}`, `trust_hash = "${trusted.hash}"`],
    ];
    appendFileSync(join(home, 'config', 'config.toml'), `\n${lines.join('\n')}\n`);
    return node;
  }

  /** Each node's own application must have computed the hash that the next header has. */
  async expectOneHash(nodes = this.nodes) {
    const [first] = this.nodes;
    const height = await until(() => first.height(), 'an answer', PATIENCE);
    const ask = (node, method, at) =>
      until(() => node.call(method, { height: String(at) }), `${method} ${at} in ${node.home}`, PATIENCE);
    const { header } = await ask(first, 'header', height + 1);
    const results = await Promise.all(nodes.map((node) => ask(node, 'block_results', height)));
    const hashes = results.map(({ app_hash }) =>
      Buffer.from(app_hash, 'base64').toString('hex').toUpperCase(),
    );
    expect(hashes).to.deep.equal(nodes.map(() => header.app_hash));
  }

  /** For a suite's `after`. If a test failed, or none could run, it shows the ends of the logs. */
  async close(suite) {
    const states = suite.tests.map(({ state }) => state);
    if (states.includes('failed') || !states.includes('passed')) {
      for (const { home, log, engineLog } of this.nodes)
        console.error(
          [home, ...log.slice(-10), ...engineLog.split('\n').slice(-8)]
            .map((line) => line.slice(0, 300))
            .join('\n'),
        );
    }
    await Promise.all(this.nodes.map((node) => node.stop()));
  }

  #add(home) {
    this.nodes.push(new Node(home, this.firstPort + this.nodes.length * PORTS_PER_NODE));
    return this.nodes.at(-1);
  }
}
