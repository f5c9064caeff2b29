// A stand-in for cosmovisor, which does to a node what that does, and is as strict about what it reads.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const POLL_MILLISECONDS = 300;
const DAEMON_NAME = 'portcullis';

export class Cosmovisor {
  /** The plans that it has acted on, each with the height that `status` gave. */
  upgrades = [];
  #home;
  #child;
  #isStopping = false;

  /** `releases` has a command for `genesis` and for each plan's name. */
  constructor(home, releases) {
    this.#home = home;
    for (const [name, command] of Object.entries(releases)) {
      mkdirSync(join(this.#folder(name), 'bin'), { recursive: true });
      symlinkSync(command, join(this.#folder(name), 'bin', DAEMON_NAME));
    }
    symlinkSync(this.#folder('genesis'), this.#current);
  }

  /** Runs the daemon with these words, and again after each upgrade. Gives the last exit status. */
  async run(words, log) {
    for (;;) {
      const child = (this.#child = spawn(this.#daemon, words, {
        env: this.#environment,
        stdio: ['ignore', 'ignore', 'pipe'],
      }));
      createInterface(child.stderr).on('line', (line) => log.push(line));
      let status, plan;
      const exited = once(child, 'exit').then(([code]) => (status = code ?? -1));
      while (status === undefined && plan === undefined) {
        await Promise.race([exited, setTimeout(POLL_MILLISECONDS)]);
        if (status === undefined) plan = await this.#duePlan();
      }
      // It looks again only after a failure.
      if (status !== 0) plan ??= await this.#duePlan();
      if (plan === undefined || this.#isStopping) return exited;
      child.kill('SIGKILL');
      await exited;
      await this.#upgrade(plan);
    }
  }

  stop() {
    this.#isStopping = true;
    this.#child?.kill();
  }

  async #duePlan() {
    const path = join(this.#home, 'data', 'upgrade-info.json');
    if (!existsSync(path)) return undefined;
    const plan = JSON.parse(readFileSync(path, 'utf8'));
    if (!plan.name || !Number.isInteger(plan.height)) throw new Error(`${path} is not a plan`);
    if (basename(realpathSync(this.#current)) === plan.name.toLowerCase()) return undefined;
    const { status, output } = await this.#execute('status', '--home', this.#home);
    if (status !== 0) return undefined;
    const reported = JSON.parse(output).sync_info.latest_block_height;
    return typeof reported === 'string' && Number(reported) >= plan.height
      ? { ...plan, reported }
      : undefined;
  }

  async #upgrade(plan) {
    cpSync(join(this.#home, 'data'), join(this.#home, `data-backup-${plan.height}`), { recursive: true });
    rmSync(this.#current);
    symlinkSync(this.#folder(plan.name), this.#current);
    const { status, output } = await this.#execute('pre-upgrade');
    // One means that there is no such command, which the real one lets pass.
    if (status !== 0) throw new Error(`pre-upgrade gave ${status}: ${output}`);
    this.upgrades.push(plan);
  }

  #execute(...words) {
    return new Promise((resolve) => {
      execFile(this.#daemon, words, { env: this.#environment }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  }

  #folder(name) {
    return join(this.#home, 'cosmovisor', name === 'genesis' ? name : join('upgrades', name.toLowerCase()));
  }

  get #current() {
    return join(this.#home, 'cosmovisor', 'current');
  }

  get #daemon() {
    return join(this.#current, 'bin', DAEMON_NAME);
  }

  get #environment() {
    return { ...process.env, DAEMON_HOME: this.#home, DAEMON_NAME };
  }
}
