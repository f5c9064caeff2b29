// Follows docs/authors/tutorial.md as it stands, block by block.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { until } from '../support/nodes.js';
import { copyOfCheckout, env, ROOT, run, typeDevCommand } from './package/user.js';

const PAGE = readFileSync(join(ROOT, 'docs', 'authors', 'tutorial.md'), 'utf8');

/** A line that the page shows must be in the output, with anything in place of each ellipsis. */
const toPattern = (line) => new RegExp(`^${line.split('…').map(RegExp.escape).join('.*')}$`, 'm');

class Reader {
  /** What each command printed last. */
  printed = new Map();
  #variables = {};

  constructor(folder) {
    this.folder = folder;
  }

  /** A file, which its first line names. */
  ts(text) {
    writeFileSync(join(this.folder, /^\/\/ (.+)\n/.exec(text)[1]), text);
  }

  /** Commands after `$`, each with some of what it prints. */
  async console(text) {
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      if (command.startsWith('cd ')) this.folder = resolve(this.folder, command.slice(3));
      // A query may come before the relayer is done.
      else if (/ (query|flow show) /.test(command)) await until(() => this.#type(command, shown), command);
      else await this.#type(command, shown);
    }
  }

  /** A command that keeps running. */
  async sh(text) {
    this.node = await typeDevCommand(this.folder, text.trim());
    this.#variables = { PORTCULLIS_NODE: this.node.rpc, PORTCULLIS_MNEMONIC: this.node.accounts[0].mnemonic };
  }

  async #type(command, shown) {
    const options = { cwd: this.folder, env: { ...env, ...this.#variables } };
    const { failed, output } = await new Promise((done) =>
      execFile('sh', ['-c', `${command} 2>&1`], options, (error, stdout) =>
        done({ failed: !!error, output: stdout }),
      ),
    );
    this.printed.set(command, output);
    const mustFail = shown.some((line) => line.startsWith('error:'));
    expect(failed, `${command}\n${output}`).to.equal(mustFail);
    for (const line of shown) expect(output, `${command}\n${output}`).to.match(toPattern(line));
    return true;
  }
}

describe('the tutorial', function () {
  this.timeout(1_800_000);
  let reader;
  before(async () => {
    reader = new Reader(await copyOfCheckout());
  });
  after(() => reader?.node?.stop());

  for (const [, title, section] of PAGE.matchAll(/^## (\d.+)\n([^]*?)(?=^## )/gm)) {
    it(title, async () => {
      const blocks = [...section.matchAll(/^```(\w*)\n([^]*?)^```/gm)];
      expect(blocks).to.not.have.length(0);
      for (const [, kind, text] of blocks) await reader[kind](text);
    });
  }

  it('leaves a project with good types, and no install script to approve', async () => {
    expect(reader.printed.get('npm install'))
      .to.match(/added \d+ packages/)
      .and.not.include('allowScripts');
    expect(await run(reader.folder, 'npm', 'run', 'check')).to.include('Found no problem');
  });
});
