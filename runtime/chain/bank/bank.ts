// The store `bank`, as the Cosmos SDK lays it out. Amounts are decimal text, and zero is never stored.
//   00 <denom>                             supply
//   02 <address length> <address> <denom>  balance
import type { Addresses } from '../../codec/address.ts';
import { fromLatin1, fromUtf8 } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import type { Context } from '../../store/context.ts';
import { PrefixStore } from '../../store/prefix.ts';
import { toKey, type KeyValueStore } from '../../store/types.ts';
import { createAccount, hasAccount } from '../auth/accounts.ts';
import { checkAmount, checkDenom, formatCoins, MAX_AMOUNT, type Amount } from './coins.ts';

/** Spelling an address and its events. */
const PARTY_PRICE = 200;

export function supplyStore(context: Context): KeyValueStore {
  return new PrefixStore(context.store('bank'), '\x00');
}

export function balanceStore(context: Context, address: Uint8Array): KeyValueStore {
  return new PrefixStore(
    context.store('bank'),
    `\x02${String.fromCharCode(address.length)}${toKey(address)}`,
  );
}

export function decodeAmount(stored: Uint8Array | undefined): bigint {
  return stored === undefined ? 0n : BigInt(fromUtf8(stored));
}

/** Returns what was held before. The callers have checked the denomination and the size of `change`. */
function adjust(store: KeyValueStore, denom: string, change: bigint): bigint {
  const held = decodeAmount(store.get(denom));
  const amount = held + change;
  if (amount < 0n) {
    fail(
      'INSUFFICIENT_FUNDS',
      `insufficient funds: the balance ${held}${denom} is less than ${-change}${denom}`,
    );
  }
  if (amount > MAX_AMOUNT) fail('INVALID_COINS', `there would be more than 2^256-1 of ${denom}`);
  if (amount === 0n) store.delete(denom);
  else store.set(denom, fromLatin1(String(amount)));
  return held;
}

/** Whoever calls a method that moves coins has the authority to. Each is all or nothing. */
export class Bank {
  readonly #addresses: Addresses;

  constructor(addresses: Addresses) {
    this.#addresses = addresses;
  }

  balance(context: Context, address: Uint8Array, denom: string): bigint {
    checkDenom(denom);
    return decodeAmount(balanceStore(context, address).get(denom));
  }

  /** Lazy, in the order of the denominations. */
  *balances(context: Context, address: Uint8Array): Generator<Amount, undefined> {
    for (const [denom, stored] of balanceStore(context, address).range({})) {
      yield { denom, amount: decodeAmount(stored) };
    }
  }

  supply(context: Context, denom: string): bigint {
    checkDenom(denom);
    return decodeAmount(supplyStore(context).get(denom));
  }

  send(context: Context, from: Uint8Array, to: Uint8Array, amounts: readonly Amount[]): void {
    this.#move(context, amounts, (branch, amount) => {
      const sender = this.#debit(branch, from, amounts, amount);
      const recipient = this.#credit(branch, to, amounts, amount);
      branch.emit('transfer', { recipient, sender, amount });
      branch.emit('message', { sender });
    });
  }

  mint(context: Context, to: Uint8Array, amounts: readonly Amount[]): void {
    this.#move(context, amounts, (branch, amount) => {
      for (const coin of amounts) adjust(supplyStore(branch), coin.denom, coin.amount);
      branch.emit('coinbase', { minter: this.#credit(branch, to, amounts, amount), amount });
    });
  }

  burn(context: Context, from: Uint8Array, amounts: readonly Amount[]): void {
    this.#move(context, amounts, (branch, amount) => {
      branch.emit('burn', { burner: this.#debit(branch, from, amounts, amount), amount });
      for (const coin of amounts) adjust(supplyStore(branch), coin.denom, -coin.amount);
    });
  }

  #move(context: Context, amounts: readonly Amount[], work: (branch: Context, text: string) => void): void {
    if (amounts.length === 0) return;
    for (const { denom, amount } of amounts) {
      checkDenom(denom);
      checkAmount(amount);
    }
    context.atomically((branch) => work(branch, formatCoins(amounts)));
  }

  #debit(context: Context, address: Uint8Array, amounts: readonly Amount[], text: string): string {
    context.gas.consume(PARTY_PRICE, 'a bank transfer');
    for (const { denom, amount } of amounts) adjust(balanceStore(context, address), denom, -amount);
    const spender = this.#addresses.encode(address);
    context.emit('coin_spent', { spender, amount: text });
    return spender;
  }

  #credit(context: Context, address: Uint8Array, amounts: readonly Amount[], text: string): string {
    context.gas.consume(PARTY_PRICE, 'a bank transfer');
    const balances = balanceStore(context, address);
    // Whoever holds coins was given an account with them.
    let isKnown = false;
    for (const { denom, amount } of amounts) if (adjust(balances, denom, amount) > 0n) isKnown = true;
    if (!isKnown && !hasAccount(context, address)) createAccount(context, this.#addresses, address);
    const receiver = this.#addresses.encode(address);
    context.emit('coin_received', { receiver, amount: text });
    return receiver;
  }
}
