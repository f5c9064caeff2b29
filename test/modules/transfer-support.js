import { createHash } from 'node:crypto';
import { queriesOf } from '../../runtime/codec/queries.ts';
import * as schemas from '../../runtime/codec/schemas/transfer.ts';

export const [SUCCESS, ERROR] = ['{"result":"AQ=="}', '{"error":"no"}'];
export const TEN_MINUTES = 600_000_000_000n;

export const voucherOf = (path) => `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}`;

export const packetData = ({ data }) => JSON.parse(Buffer.from(data).toString());

export const openTransfer = (link) =>
  link.openChannel({ portA: 'transfer', portB: 'transfer', version: 'ics20-1' });

export const ask = (chain, method, request) => chain.queryService(queriesOf(schemas)[method], request);

export const supplyOf = ({ application }, denom) =>
  application.machine.bank.supply(application.scratchState(), denom);

export const escrowed = (chain, channelId, denom) =>
  chain.balance(ask(chain, 'EscrowAddress', { portId: 'transfer', channelId }).escrowAddress, denom);

/** A module whose callbacks record what they are told, and then throw or make as many writes as `writes` says. */
export const CALLED = `
  execute: {
    call(ctx, { writes = 0, ...args }) {
      ctx.store.set('writes', writes);
      const terms = { channel: 'channel-0', receiver: 'them', timeoutTimestamp: ctx.block.time + ${TEN_MINUTES}n };
      return ctx.call('transfer', 'send', { ...terms, ...args }, { funds: ctx.funds });
    },
    submit(ctx, { memo }) {
      const terms = { sourcePort: 'transfer', sourceChannel: 'channel-0', timeoutTimestamp: ctx.block.time + ${TEN_MINUTES}n };
      const value = { ...terms, sender: ctx.self.address, receiver: 'them', token: ctx.funds[0], memo };
      ctx.accounts.get().submit([{ typeUrl: '/ibc.applications.transfer.v1.MsgTransfer', value }]);
    },
  },
  query: { told: (ctx) => ctx.store.get('told') },
  transfer: {
    onReceived: (ctx, transfer) => TELL(ctx, transfer, JSON.parse(transfer.memo).writes),
    onSettled: (ctx, transfer) => TELL(ctx, transfer, ctx.store.get('writes')),
  }`.replaceAll(
  'TELL',
  `((ctx, transfer, writes) => {
    ctx.store.set('told', { ...transfer, funds: ctx.funds, times: (ctx.store.get('told')?.times ?? 0) + 1 });
    if (writes === 'throw') throw new Error('no');
    for (let count = 0; count < writes; count++) ctx.store.set('work', count);
  })`,
);

export const [PROTOBUF, ABI] = ['application/x-protobuf', 'application/x-solidity-abi'];
export const ENCODINGS = ['application/json', PROTOBUF, ABI];

/** The message by which an account sends a packet of its own making, for ten minutes. */
export const packetMessage = (
  chain,
  sourceClient,
  value,
  { signer = chain.accounts[0], ...payload } = {},
) => ({
  typeUrl: '/ibc.core.channel.v2.MsgSendPacket',
  value: {
    sourceClient,
    signer: signer.address,
    timeoutTimestamp: (chain.time + TEN_MINUTES) / 1_000_000_000n,
    payloads: [
      {
        sourcePort: 'transfer',
        destinationPort: 'transfer',
        version: 'ics20-1',
        encoding: ENCODINGS[0],
        value,
        ...payload,
      },
    ],
  },
});
