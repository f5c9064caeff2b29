// Someone who follows the operator's guide, with a validator and a sentry that are both on this machine's loopback.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { scratchFolder } from '../../support/scratch.js';
import { COMETBFT, Node, PATIENCE } from './network.js';
import { THIS_RELEASE } from './releases.js';

/** Sets each key of `snippet` in `text`, both of which are simple TOML. */
function mergeToml(text, snippet) {
  const tables = text.split(/^(?=\[)/m);
  for (const part of snippet.split(/^(?=\[)/m)) {
    const [header] = /^\[.*\]\n/.exec(part) ?? [];
    let index = header ? tables.findIndex((table) => table.startsWith(header)) : 0;
    if (index < 0) index = tables.push(header) - 1;
    for (const [line, key] of part.matchAll(/^(\w+) = .*\n/gm))
      tables[index] = tables[index].replace(new RegExp(`^${key} = .*\n`, 'm'), '') + line;
  }
  return tables.join('');
}

export class Operator {
  folder = scratchFolder();
  /** Of the nodes, by role. */
  ids = {};
  #moved = new Set();

  /** It takes eleven ports. */
  constructor(firstPort) {
    this.validator = new Node(join(this.folder, 'validator'), firstPort);
    this.sentry = new Node(join(this.folder, 'sentry'), firstPort + 5);
    this.signerPort = firstPort + 10;
    const commands = {
      portcullis: THIS_RELEASE,
      cometbft: COMETBFT,
      sudo: '/usr/bin/env',
      systemctl: join(import.meta.dirname, 'systemctl'),
    };
    mkdirSync(join(this.folder, 'bin'));
    for (const [name, path] of Object.entries(commands)) symlinkSync(path, join(this.folder, 'bin', name));
  }

  /** Runs commands in that node's shell, which keeps its variables and functions. Gives what they print. */
  async sh(text, node = this.validator) {
    const commands = text
      .replace('=/var/lib/portcullis', `='${node.home}'`)
      .replace('/opt/portcullis-next', `'${this.folder}'`)
      .replaceAll(':26661', `:${node.port + 4}`);
    const memory = `'${node.home}.shell'`;
    const script = `set -aeuo pipefail\n[ ! -e ${memory} ] || . ${memory}\n${commands}\n{ export -p; declare -f; } > ${memory}`;
    const env = {
      PATH: [join(this.folder, 'bin'), dirname(process.execPath), process.env.PATH].join(':'),
      HOME: this.folder,
      PORTCULLIS_PASSWORD: 'a long enough password',
      PORTCULLIS_NODE: this.sentry.rpc,
    };
    const { error, stdout, stderr } = await new Promise((resolve) => {
      const options = { cwd: this.folder, env, timeout: PATIENCE * 1000 };
      execFile('bash', ['-c', script], options, (error, stdout, stderr) =>
        resolve({ error, stdout, stderr }),
      );
    });
    expect(error, `${text}\n${stdout}${stderr}`).to.equal(null);
    if (!this.#moved.has(node) && existsSync(node.home)) this.#move(node);
    return stdout;
  }

  /** Edits the config.toml of the node that the first line names. */
  toml(text) {
    const node = this[/^# The (\w+)'s/.exec(text)[1]];
    const ports = { '10.0.0.2:26656': this.validator.port, '10.0.0.2:26659': this.signerPort };
    const local = text
      .replace(/[\d.]+:\d+/g, (address) => `127.0.0.1:${ports[address] ?? this.sentry.port}`)
      .replace(/<(\w+) id>/g, (_, role) => this.ids[role]);
    node.edit('config.toml', (config) => mergeToml(config, local));
  }

  journalOf(node) {
    const paths = ['portcullis', 'portcullis-cometbft'].map((unit) => join(node.home, `${unit}.journal`));
    return paths
      .filter(existsSync)
      .map((path) => readFileSync(path, 'utf8').slice(-2000))
      .join('\n');
  }

  #move(node) {
    this.#moved.add(node);
    node.takePorts();
    node.configure({ explorer: false });
  }
}
