// What the tests of interchain accounts and GMP share. Messages are encoded by CosmJS, and not by the code under test.
import { MsgSend } from 'cosmjs-types/cosmos/bank/v1beta1/tx';
import { TxMsgData } from 'cosmjs-types/cosmos/base/abci/v1beta1/abci';
import { CosmosTx } from 'cosmjs-types/ibc/applications/interchain_accounts/v1/packet';
import { connect, TestChain } from 'portcullis/testing';
import { queries } from '../../runtime/codec/queries.ts';
import { deployInline, valueOf } from '../support/modules.js';

export const MINUTE = 60_000_000_000n;
export const [HOST, CONTROLLER, GMP] = ['ibc/account-host', 'ibc/account-controller', 'ibc/gmp'];
export const ACCOUNTS = '/ibc.applications.interchain_accounts';

export const stake = (amount) => [{ denom: 'stake', amount: String(amount) }];
export const pack = (type, value) => ({
  typeUrl: type.typeUrl,
  value: type.encode(type.fromPartial(value)).finish(),
});
export const payment = (fromAddress, toAddress, amount) =>
  pack(MsgSend, { fromAddress, toAddress, amount: stake(amount) });
export const paymentInJson = (from, to, amount) => ({
  '@type': MsgSend.typeUrl,
  from_address: from,
  to_address: to,
  amount: stake(amount),
});
export const txOf = (...messages) => CosmosTx.encode({ messages }).finish();
export const jsonTxOf = (...messages) => Buffer.from(JSON.stringify({ messages }));
export const responsesIn = (result) => TxMsgData.decode(result).msgResponses;

export const fund = (chain, address, amount) =>
  valueOf(chain.submit([payment(chain.accounts[0].address, address, amount)]));

/** Holds the ports that it is told to, and sends any bytes from them. */
const RAW = `
  execute: {
    bind: (ctx, port) => void ctx.ports.bind(port),
    open: (ctx, { port, ...options }) => ctx.ports.get(port).openChannel({ connection: 'connection-0', counterpartyPort: 'icahost', version: '', ...options }).id,
    send: (ctx, { port, channel, data }) => ctx.ports.get(port).channel(channel).send({ data, timeoutTimestamp: ctx.block.time + ${10n * MINUTE}n }),
    close: (ctx, { port, channel }) => ctx.ports.get(port).channel(channel).close(),
    release: (ctx, port) => ctx.ports.get(port).release(),
    route: (ctx, { port, data, ...route }) => ctx.ports.get(port).route(route).send({ data, timeoutTimestamp: ctx.block.time + ${10n * MINUTE}n }),
    echo: (ctx, value) => [ctx.sender, ctx.funds, value],
    call: (ctx, [module, method, args]) => ctx.call(module, method, args),
  },
  query: {
    info: (ctx, { port, channel }) => ctx.ports.get(port).channel(channel).info(),
    double: (ctx, value) => value * 2n,
  },
  ibc: { onChanOpenAck() {} }`;

export const deployRaw = (chain, options) => deployInline(chain, 'raw', RAW, options);

/** Two chains for a whole suite. The far one has another address prefix, and other numbers for its clients and connections. */
export function usePair({ version, engine = 'jit' } = {}) {
  const world = {};
  before(async () => {
    world.near = await TestChain.create({ chainId: 'near-1', engine });
    world.far = await TestChain.create({ chainId: 'far-1', engine, genesis: { addressPrefix: 'far' } });
    world.third = await TestChain.create({ chainId: 'third-1', engine });
    world.onward = await connect(world.far, world.third, { version });
    world.link = await connect(world.near, world.far, { version });
  });
  after(() => Promise.all([world.near, world.far, world.third].map((chain) => chain.close())));
  return world;
}

export const register = (chain, signer, fields = {}) =>
  chain.submit(
    [
      {
        typeUrl: `${ACCOUNTS}.controller.v1.MsgRegisterInterchainAccount`,
        value: { owner: signer.address, connectionId: 'connection-0', ordering: 1, ...fields },
      },
    ],
    { signer },
  );

export const sendTx = (chain, signer, data, { memo = '', type = 1, ...fields } = {}) =>
  chain.submit(
    [
      {
        typeUrl: `${ACCOUNTS}.controller.v1.MsgSendTx`,
        value: {
          owner: signer.address,
          connectionId: 'connection-0',
          packetData: { type, data, memo },
          relativeTimeout: 10n * MINUTE,
          ...fields,
        },
      },
    ],
    { signer },
  );

export const accountOf = (chain, owner, connectionId = 'connection-0') =>
  chain.queryService(queries.interchainAccounts.InterchainAccount, { owner, connectionId }).address;

/** Relays one packet there and its ack back, and gives the step that delivered it. */
export async function roundTrip(link, pending) {
  await valueOf(pending);
  return (await link.relay()).find(({ step }) => step === 'deliver');
}
