import { ChainError } from '../../codec/errors.ts';
import { ORDERED } from '../../ibc/channel/ends.ts';
import { Opener } from '../../kits/relayer/opener.ts';
import { Relayer } from '../../kits/relayer/relayer.ts';
import type { OpenChannel } from '../../kits/testing/link.ts';
import type { LiveChain } from './live-chain.ts';
import type { Reporter } from './reporter.ts';

/** What failed is tried again after at most this long, or as soon as a module changes. */
const RETRY_MILLISECONDS = 10_000;
const POLL_MILLISECONDS = 100;

/** The connection between two dev chains, with the relayer of `portcullis relay` on it. */
export class Pair {
  readonly channels = new Map<string, OpenChannel>();
  readonly #relayer: Relayer;
  readonly #opener: Opener;
  readonly #reporter: Reporter;
  /** Ports that are to have a channel and have not been looked at. */
  readonly #wanted = new Set<string>();
  #isOpening = false;

  private constructor(a: LiveChain, b: LiveChain, reporter: Reporter, stopping: AbortSignal) {
    const failed = (action: string, _fields: object, error: Error): void => {
      if (!this.#isOpening)
        reporter.failure(error, `The relayer could not ${action}. It goes on, and tries again.`);
    };
    this.#relayer = new Relayer(a, b, {
      observer: { did() {}, failed },
      stopping,
      pollMilliseconds: POLL_MILLISECONDS,
      longestPauseMilliseconds: RETRY_MILLISECONDS,
    });
    this.#opener = new Opener(this.#relayer, { trustsAll: true });
    this.#reporter = reporter;
  }

  static async connect(a: LiveChain, b: LiveChain, reporter: Reporter, stopping: AbortSignal): Promise<Pair> {
    const pair = new Pair(a, b, reporter, stopping);
    await pair.#opener.connection();
    return pair;
  }

  /** Asks for a channel between each of these ports and its twin. New code may also mend what failed before. */
  want(ports: readonly string[]): void {
    for (const port of ports) this.#wanted.add(port);
    this.#relayer.retryNow();
  }

  /** Opens the channels that were asked for. One that is refused is reported. */
  async openChannels(): Promise<void> {
    for (const port of this.#wanted) {
      this.#wanted.delete(port);
      this.#isOpening = true;
      try {
        const [near, far] = await this.#open(port);
        this.#announce({
          portA: port,
          portB: port,
          idA: near.channelId,
          idB: far.channelId,
          version: far.version,
        });
      } catch (error) {
        this.#reporter.failure(error, `There is no channel for the port ${port}.`);
      }
      this.#isOpening = false;
    }
  }

  async relay(): Promise<void> {
    await this.#relayer.tryPass();
  }

  /** The module chooses the version. It cannot be asked for its ordering, so that is found by trying. */
  async #open(port: string): ReturnType<Opener['channel']> {
    const ports = { portA: port, portB: port };
    try {
      return await this.#opener.channel(ports);
    } catch (error) {
      if (!(error instanceof ChainError)) throw error;
      return this.#opener.channel({ ...ports, ordering: ORDERED }).catch((second: Error) => {
        throw /must be ordered/.test(error.message) ? second : error;
      });
    }
  }

  #announce(channel: OpenChannel): void {
    const { portA: port, idA, idB, version } = channel;
    if (this.channels.get(port)?.idA === idA) return;
    this.channels.set(port, channel);
    const [a, b] = this.#relayer.inventories.map(({ chain }) => chain.chainId);
    this.#reporter.event(
      'channel',
      channel,
      `The port ${port} has ${idA} on ${a} and ${idB} on ${b} (${version}).`,
    );
  }
}
