import { fromBech32, toBech32 } from '@cosmjs/encoding';
import { expect } from 'chai';
import fc from 'fast-check';
import { findAccount } from '../../runtime/chain/auth/accounts.ts';
import { Bank } from '../../runtime/chain/bank/bank.ts';
import { parseCoins, parseCoinsText } from '../../runtime/chain/bank/coins.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import { createContext } from '../support/context.js';
import { expectFailure } from '../support/errors.js';

const MAX = 2n ** 256n - 1n;
const addresses = new Addresses('cosmos');

describe('an address', () => {
  it('is spelt as CosmJS spells it', () => {
    for (const length of [20, 32]) {
      const bytes = Uint8Array.from({ length }, (_, index) => index * 7);
      expect(addresses.encode(bytes)).to.equal(toBech32('cosmos', bytes));
      expect(addresses.decode(toBech32('cosmos', bytes))).to.eql(bytes);
    }
  });

  it('fits with the longest prefix', () => {
    const long = new Addresses('a'.repeat(30));
    expect(fromBech32(long.encode(new Uint8Array(32)), 90).data).to.have.length(32);
    expectFailure(() => new Addresses('a'.repeat(31)), 'INVALID_ARGUMENT');
  });

  it('is refused with the reason', () => {
    const good = toBech32('cosmos', new Uint8Array(20));
    for (const [text, reason] of [
      ['', /not bech32/],
      [`${good.slice(0, -1)}q`, /mistyped/],
      [good.toUpperCase(), /lower case/],
      [toBech32('osmo', new Uint8Array(20)), /start with cosmos1/],
      [toBech32('cosmos', new Uint8Array(19)), /20 or 32 bytes/],
      [good.repeat(1000), /too long/],
    ]) {
      expectFailure(() => addresses.decode(text), 'INVALID_ADDRESS', reason);
    }
  });

  it('has one spelling, even among letters that lower-case to ASCII', () => {
    const text = 'cosmos17xpfvakm2amg962yls6f84z3kell8c5lserqta';
    expectFailure(() => addresses.decode(text.replace('k', '\u212a')), 'INVALID_ADDRESS');
  });
});

describe('coins', () => {
  it('are sorted, and keep every digit', () => {
    expect(parseCoinsText(`${MAX}uatom, 5ibc/AB`)).to.eql([
      { denom: 'ibc/AB', amount: 5n },
      { denom: 'uatom', amount: MAX },
    ]);
  });

  it('are refused unless they are plain positive amounts of distinct denominations', () => {
    for (const amount of ['', '0', '-1', '+1', '01', '1.5', '1e3', '0x10', ' 1', '1\n', String(MAX + 1n)]) {
      expectFailure(() => parseCoins([{ denom: 'stake', amount }]), 'INVALID_COINS');
    }
    for (const denom of ['', 'ab', '1abc', 'a b c', 'stäke', 'a'.repeat(129)]) {
      expectFailure(() => parseCoins([{ denom, amount: '1' }]), 'INVALID_COINS', /not a denomination/);
    }
    expectFailure(() => parseCoinsText('1stake,2stake'), 'INVALID_COINS', /twice/);
    expectFailure(() => parseCoinsText('1.5stake'), 'INVALID_COINS', /such as/);
  });
});

describe('the bank', () => {
  const bank = new Bank(addresses);
  const holders = [Buffer.alloc(20, 97), Buffer.alloc(32, 97), Buffer.alloc(20, 2)];
  const [first, second] = holders;
  const coin = (amount, denom = 'stake') => ({ denom, amount });

  it('lets a supply reach 2^256-1 and no further', () => {
    const { context } = createContext();
    bank.mint(context, first, [coin(MAX)]);
    expectFailure(() => bank.mint(context, second, [coin(1n)]), 'INVALID_COINS', /2\^256-1/);
    bank.send(context, first, second, [coin(MAX)]);
    expect([bank.supply(context, 'stake'), bank.balance(context, second, 'stake')]).to.eql([MAX, MAX]);
    expect([...bank.balances(context, first)]).to.be.empty;
  });

  it('gives a recipient one account, and looks for it only while the balance is empty', () => {
    const { context } = createContext();
    const gasToSend = (amount) => {
      const before = context.gas.used;
      bank.send(context, first, second, [coin(amount)]);
      return context.gas.used - before;
    };
    bank.mint(context, first, [coin(9n)]);
    gasToSend(1n);
    const toHolder = gasToSend(1n);
    bank.burn(context, second, [coin(2n)]);
    expect(gasToSend(1n) - toHolder).to.be.within(100, 120);
    expect([first, second].map((holder) => findAccount(context, holder)?.accountNumber)).to.eql([0n, 1n]);
  });

  it('moves all of a list or none of it', () => {
    const { context } = createContext();
    bank.mint(context, first, [coin(5n, 'aaa')]);
    const events = context.events.length;
    expectFailure(
      () => bank.send(context, first, second, [coin(5n, 'aaa'), coin(1n, 'bbb')]),
      'INSUFFICIENT_FUNDS',
    );
    expect([bank.balance(context, first, 'aaa'), context.events.length]).to.eql([5n, events]);
  });

  it('refuses a negative amount, which would move tokens the other way', () => {
    const { context } = createContext();
    bank.mint(context, second, [coin(5n)]);
    expectFailure(() => bank.send(context, first, second, [coin(-5n)]), 'INVALID_COINS');
  });

  it('keeps the balances of an address apart from those of a longer one that starts with it', () => {
    const { context } = createContext();
    bank.mint(context, second, [coin(5n)]);
    expect(bank.balance(context, first, `${'a'.repeat(12)}stake`)).to.equal(0n);
  });

  it('agrees with a model over any run of mints, burns and sends', () => {
    const step = fc.tuple(fc.constantFrom('mint', 'burn', 'send'), fc.nat(2), fc.nat(2), fc.bigInt(1n, 20n));
    const { context: outer } = createContext();
    const run = (context, steps) => {
      const model = [0n, 0n, 0n];
      for (const [action, from, to, amount] of steps) {
        const parties = { mint: [to], burn: [from], send: [from, to] }[action].map((index) => holders[index]);
        const work = () => bank[action](context, ...parties, [coin(amount)]);
        if (action !== 'mint' && model[from] < amount) {
          expectFailure(work, 'INSUFFICIENT_FUNDS');
          continue;
        }
        work();
        if (action !== 'mint') model[from] -= amount;
        if (action !== 'burn') model[to] += amount;
      }
      expect(holders.map((holder) => bank.balance(context, holder, 'stake'))).to.eql(model);
      expect(bank.supply(context, 'stake')).to.equal(model[0] + model[1] + model[2]);
    };
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30 }), (steps) =>
        outer.atomically(
          (context) => run(context, steps),
          () => false,
        ),
      ),
      { seed: 1 },
    );
  });
});
