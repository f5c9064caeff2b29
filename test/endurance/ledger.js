// Signs what the runs send, and works out from that alone what the chain must hold in the end.
import { join } from 'node:path';
import { MsgSignalFlow } from '../../runtime/codec/schemas/flow.ts';
import { MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { createHome, Sender } from '../support/senders.js';

export const SENDERS = 16;
/** Each runs the module of errands, under the engine's name. */
export const ENGINES = ['interpreter', 'jit'];
export const MILLISECOND = 1_000_000n;
/** An errand's journal. See errand-module.js. */
export const LINES = [
  'start',
  'release',
  'first call',
  'second call',
  'wake',
  'third call',
  'block 1',
  'block 2',
  'answer',
  'deadline',
];
/** Of an errand: five scheduled calls, a sleep and a deadline. The fee for the release's deadline comes back. */
export const TIMERS = 7;

const FIRST_BALANCE = 1_000_000_000_000n;
export const SUPPLY = BigInt(SENDERS) * FIRST_BALANCE;
const COLLECTOR = testAccount(SENDERS).address;
/** At this floor every transaction and every timer costs one coin. */
const FLOOR = '0.0000001stake';
const OPTIONS = { gasLimit: 2_000_000n };
const stake = (amount) => [{ denom: 'stake', amount: String(amount) }];

/** `createHome`'s chain, with the errands' module on each engine. */
export async function createErrandHome(options) {
  const code = await bundleModule({ path: join(import.meta.dirname, 'errand-module.js') }, { engine: 'jit' });
  function edit({ app_state: state, consensus_params: consensus }) {
    Object.assign(state, { gasPriceFloor: FLOOR, feeCollector: COLLECTOR, maxBlockGas: '150000000' });
    consensus.block.max_gas = state.maxBlockGas;
    state.modules.deploy.push(...ENGINES.map((engine) => ({ name: engine, code, engine })));
  }
  return createHome({ senders: SENDERS, edit, ...options });
}

/** It takes every transaction that it gives as one that will be committed. */
export class Ledger {
  senders = Array.from({ length: SENDERS }, (_, index) => new Sender(index));
  balances = new Map(this.senders.map(({ address }) => [address, FIRST_BALANCE]));
  /** In the module `counter`, by sender. */
  counts = new Map();
  /** Whoever sends an errand's transactions adds its flow's `id`, and their `heights`. */
  errands = [];

  add(sender) {
    this.counts.set(sender, (this.counts.get(sender) ?? 0) + 1);
    return this.#withFee(sender, sender.add());
  }

  send(sender) {
    const { address } = this.senders[0];
    this.#move(sender, address, 1n);
    return this.#withFee(sender, sender.send(address));
  }

  /** Gives the errand and its transaction. It will sleep for `nap` nanoseconds once it has been released. */
  start(sender, engine, nap) {
    const number = this.errands.length;
    const terms = {
      key: String(number),
      payee: this.senders[(number * 5) % SENDERS].address,
      wage: BigInt(100 + (number % 89)),
      nap,
      patience: 300n * MILLISECOND,
    };
    const errand = { ...terms, sender, engine, heights: [] };
    this.errands.push(errand);
    const wages = terms.wage * BigInt(LINES.length);
    this.#move(sender, terms.payee, wages);
    const call = { module: engine, method: 'errand', args: encodeUserValue(terms), funds: stake(wages) };
    const message = MsgExecute.pack({ sender: sender.address, ...call });
    return [errand, this.#withFee(sender, sender.sign([message], OPTIONS))];
  }

  /** The signal brings the timers' fees. */
  release({ sender, engine, id }) {
    this.#move(sender, COLLECTOR, BigInt(TIMERS));
    const signal = { module: engine, id, signal: 'release', funds: stake(TIMERS) };
    const message = MsgSignalFlow.pack({ sender: sender.address, ...signal });
    return this.#withFee(sender, sender.sign([message], OPTIONS));
  }

  #withFee(sender, transaction) {
    this.#move(sender, COLLECTOR, 1n);
    return transaction;
  }

  #move({ address: from }, to, amount) {
    this.balances.set(from, this.balances.get(from) - amount);
    this.balances.set(to, (this.balances.get(to) ?? 0n) + amount);
  }
}
