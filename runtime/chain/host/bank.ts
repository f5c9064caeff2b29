import { Rows } from '../../capability/rows.ts';
import { keptName } from '../../capability/table.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Capability } from '../../codec/schemas/capability.ts';
import type { Context } from '../../store/context.ts';
import type { Amount } from '../bank/coins.ts';
import { escrowAddress } from '../bank/escrow-address.ts';
import { moduleAddress } from '../modules/registry.ts';
import { accountResource } from '../modules/resources.ts';
import { checkRecipient } from '../shipped/recipients.ts';
import type { Frame } from './frame.ts';
import { reads, writes, type HostCalls } from './host-call.ts';
import { asCoin, asCoins, asDenom, asText } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

function asAddress(frame: Frame, context: Context, value: unknown): Uint8Array {
  context.gas.consume(CALL_PRICES.address, 'an address', 'hostCalls');
  return frame.services.addresses.decode(asText(value, 'an address'));
}

function requireMintable({ mintPrefix }: Capability, { denom }: Amount): void {
  if (!denom.startsWith(mintPrefix)) {
    fail('NOT_PERMITTED', `this bank handle mints and burns only ${mintPrefix}…, not ${quote(denom)}`);
  }
}

/** Lets `move` take a coin out of the module's account, if that much of the call's funds is left. */
function spendFunds(frame: Frame, coin: Amount, move: (from: Uint8Array) => void): void {
  const left = frame.unspentFunds.find(({ denom }) => denom === coin.denom)?.amount ?? 0n;
  if (left < coin.amount) {
    fail(
      'NOT_PERMITTED',
      `only ${left}${coin.denom} of the funds sent with this call are left, not ${coin.amount}`,
    );
  }
  move(moduleAddress(frame.module));
  frame.unspentFunds = frame.unspentFunds.map((each) =>
    each.denom === coin.denom ? { ...each, amount: left - coin.amount } : each,
  );
}

export const bankCalls: HostCalls = {
  bankBalance: reads((frame, context, parameters) => {
    const given = parameters.at(1);
    const address = given === undefined ? moduleAddress(frame.module) : asAddress(frame, context, given);
    return frame.services.bank.balance(context, address, asDenom(parameters.at(0), 'a denomination'));
  }),

  bankSupply: reads(({ services }, context, parameters) =>
    services.bank.supply(context, asDenom(parameters.at(0), 'a denomination')),
  ),

  bankSend: writes((frame, context, parameters) => {
    const to = checkRecipient(asAddress(frame, context, parameters.at(0)));
    const coins = asCoins(parameters.at(1), 'the coins');
    if (coins.length > 0) frame.services.bank.send(context, moduleAddress(frame.module), to, coins);
  }),

  bankAccount: reads(({ module, handles }, context) => {
    const held = new Rows(context).find(module, keptName(accountResource(module)));
    return held && handles.add(held);
  }),

  fundsSend: writes((frame, context, parameters) => {
    const coin = asCoin(parameters.at(2));
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'send', coin);
    frame.services.bank.send(
      context,
      moduleAddress(root.keeper),
      checkRecipient(asAddress(frame, context, parameters.at(1))),
      [coin],
    );
  }),

  fundsMint: writes((frame, context, parameters) => {
    const coin = asCoin(parameters.at(2));
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'mint', coin);
    requireMintable(root, coin);
    const to = asAddress(frame, context, parameters.at(1));
    // A grant also mints refunds, which nothing may block.
    frame.services.bank.mint(context, root.keeper === '' ? to : checkRecipient(to), [coin]);
  }),

  fundsBurn: writes((frame, context, parameters) => {
    const coin = asCoin(parameters.at(1));
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'burn', coin);
    requireMintable(root, coin);
    const burn = (from: Uint8Array): void => frame.services.bank.burn(context, from, [coin]);
    // A grant reaches others' tokens, and so only what came with the call. An issue is the module's own token.
    if (root.keeper === '') spendFunds(frame, coin, burn);
    else burn(moduleAddress(frame.module));
  }),

  fundsEscrow: writes((frame, context, parameters) => {
    const coin = asCoin(parameters.at(2));
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'escrow', coin);
    const escrow = escrowAddress(root.escrowPort, asText(parameters.at(1), 'a channel'));
    spendFunds(frame, coin, (from) => frame.services.bank.send(context, from, escrow, [coin]));
  }),

  fundsUnescrow: writes((frame, context, parameters) => {
    const coin = asCoin(parameters.at(3));
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'unescrow', coin);
    const escrow = escrowAddress(root.escrowPort, asText(parameters.at(1), 'a channel'));
    frame.services.bank.send(context, escrow, asAddress(frame, context, parameters.at(2)), [coin]);
  }),
};
