// The host calls of IBC v2, of accounts and their messages, and those that the shipped modules are built on.
import { failing, forever } from './program.js';

const PORT = `const id = 'p' + ctx.self.name; try { ctx.ports.bind(id); } catch {} const port = ctx.ports.get(id);`;
const SHORT = `${PORT} const terms = { client: '07-tendermint-1', counterpartyPort: 'far', version: 'v' };`;
/** Every byte of these two is escaped in the route's capability. */
const LONG = `${SHORT} terms.counterpartyPort = 'p'.repeat(128); terms.version = terms.encoding = '\\u03b1'.repeat(128);`;
const sending = (terms, size) =>
  forever(
    'route.send(packet);',
    `${terms} const route = port.route(terms), packet = { data: new Uint8Array(${size}), timeoutTimestamp: ctx.block.time + 10n ** 13n };`,
  );
const SENT = `const port = ctx.call('helper', 'port'), packet = { port: 'helper', channel: 'channel-0' };
  packet.sequence = port.channel('channel-0').send({ data: Uint8Array.of(1), timeoutTimestamp: 2n ** 63n });`;

const PAYMENT = `const me = ctx.self.address, typeUrl = '/cosmos.bank.v1beta1.MsgSend', coin = { denom: 'stake', amount: '1' };`;
const encoding = (message) =>
  forever('ctx.codec.encodeMessage(message);', `${PAYMENT} const message = ${message};`);
const submitting = (method, message) =>
  forever(
    `account.${method}(messages);`,
    `${PAYMENT} const account = ctx.accounts.get(), messages = [${message}];`,
  );
const PAY = '{ typeUrl, value: { fromAddress: me, toAddress: me, amount: [coin] } }';
const asking = (path, count = 20) =>
  submitting(
    'submit',
    `{ typeUrl: '/ibc.applications.interchain_accounts.host.v1.MsgModuleQuerySafe',
      value: { signer: me, requests: new Array(${count}).fill({ path: '${path}' }) } }`,
  );

export const HOST_CALLS = {
  'port.route': forever('port.route(terms);', SHORT),
  'port.route, long': forever('port.route(terms);', LONG),
  'route.info, long': forever('port.route(terms).info();', LONG),
  'route.send': sending(SHORT, 1),
  'route.send, long': sending(LONG, 1),
  'route.send, large': sending(SHORT, 5e4),
  'packets.watch': forever('ctx.packets.watch(packet);', SENT),
  'packets.settlement': forever('ctx.packets.settlement(packet);', SENT),
  connectionInfo: forever(`ctx.connectionInfo('connection-0');`),
  'moduleInfo, by name and address': forever(
    `ctx.moduleInfo('helper'); ctx.moduleInfo({ address });`,
    'const { address } = ctx.self;',
  ),
  'answer, for no one': forever(`ctx.answer('helper', 'k' + i, 0);`),
  'accounts.address': forever(`ctx.accounts.address('a' + i);`),
  'accounts.address, in a space': forever(
    `key[0] = i; key[1] = i >> 8; ctx.accounts.address({ space: 's', key });`,
    'const key = new Uint8Array(4096);',
  ),
  'accounts.get': forever(`ctx.accounts.get('a' + ctx.block.height + '/' + i);`),
  'encodeMessage, many empty messages': encoding('{ typeUrl, value: { amount: new Array(2000).fill({}) } }'),
  'encodeMessage, many coins': encoding('{ typeUrl, value: { amount: new Array(1000).fill(coin) } }'),
  'encodeMessage, JSON': encoding(
    `{ '@type': typeUrl, from_address: me, to_address: me, amount: new Array(1000).fill(coin) }`,
  ),
  'encodeMessage, failing': failing(`ctx.codec.encodeMessage({ '@type': typeUrl });`, PAYMENT),
  'encodeValue and decodeValue': forever(
    'ctx.codec.decodeValue(ctx.codec.encodeValue(value));',
    'const value = new Array(1e4).fill({});',
  ),
  'decoding keys that are indices': failing(
    'ctx.addressOf(value);',
    'let chain = 0; for (let n = 0; n < 50; n++) chain = { 999: chain }; const value = new Array(100).fill(chain);',
  ),
  'account.submit': submitting('submit', PAY),
  'account.submitAfter': submitting('submitAfter', PAY),
  after: { body: forever(`ctx.after('helper', 'echo', 0, { gas: 2000 });`), gas: 300_000 },
  'schedule and unschedule': forever(
    `ctx.unschedule(ctx.schedule({ at, method: 'run' }));`,
    'const at = ctx.block.time + 10n ** 15n;',
  ),
  'bank.issue': forever(`ctx.bank.issue('t' + (i % 9)).denom;`),
  setMetadata: forever(
    `token.setMetadata({ name: 'n', symbol: 'SYM' });`,
    `const token = ctx.bank.issue('token');`,
  ),
  'safe queries of parameters': asking('/cosmos.staking.v1beta1.Query/Params'),
  // Earlier programs make accounts, and twenty full pages would be over the limit on answers.
  'safe queries of accounts': asking('/cosmos.auth.v1beta1.Query/Accounts', 8),
};
