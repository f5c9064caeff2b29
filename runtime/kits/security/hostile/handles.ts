// Attacks on capabilities and on the call stack. They go after the modules in victim.ts.
import { hostileModules } from './program.ts';

const OWN = `const own = ctx.caps.create('own');`;
const lend = (limits = '{}'): string => `const lent = ctx.call('victim', 'lend', ${limits});`;
const PAY = `(ctx.sender, { denom: 'stake', amount: 1n })`;
const sendFrom = (address: string): string =>
  `[{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value: { fromAddress: ${address}, toAddress: ctx.self.address, amount: [{ denom: 'stake', amount: 1n }] } }]`;
const route = (client: string): string =>
  `{ client: '${client}', counterpartyPort: 'victim', version: 'v1' }`;
const FROM_VICTIM = sendFrom("ctx.addressOf('victim')");

export const FORGING = hostileModules('forging', ['BAD_HANDLE'], {
  'an empty object': `ctx.caps.claim('x', {});`,
  'a number': `ctx.caps.claim('x', 0);`,
  "a handle's bytes": `ctx.caps.claim('x', Uint8Array.of(0xd6, 0x48, 0, 0, 0, 0));`,
  "a handle's bytes, decoded": `${OWN} ctx.codec.decodeValue(Uint8Array.of(0xd6, 0x48, 0, 0, 0, 0));`,
  'a spread copy': `${OWN} ctx.caps.claim('x', { ...own });`,
  'an heir of a handle': `${OWN} Object.create(own).use();`,
  "a handle's prototype": `${OWN} Object.getPrototypeOf(own).use();`,
  "a handle's constructor": `${OWN} new own.constructor({}, 1);`,
  'a subclass': `${OWN} new (class extends own.constructor {})({}, 1);`,
  'Reflect.construct': `${OWN} Reflect.construct(own.constructor, [own, 1], Object);`,
  'a private field of the same name': `${OWN} class Fake { #reference = 0; } own.use.call(new Fake());`,
  'a port as a bank handle': `ctx.bank.account().send.call(ctx.call('victim', 'lendPort'), ctx.sender, { denom: 'stake', amount: 1n });`,
  'a capability as a revoker': `${lend()} lent.attenuate().revoker.revoke.call(lent);`,
  "another module's port": [`ctx.ports.get('victim');`, 'NOT_PERMITTED'],
  'binding a taken port': [`ctx.ports.bind('victim');`, 'NOT_PERMITTED'],
  'binding the transfer port': [`ctx.ports.bind('transfer');`, 'NOT_PERMITTED'],
  "binding a port under another's prefix": [
    `ctx.ports.bind('icacontroller-' + ctx.sender);`,
    'NOT_PERMITTED',
  ],
  "an account in another's address space": [
    `ctx.accounts.get({ space: 'gmp-accounts', key: Uint8Array.of(1) });`,
    'NOT_PERMITTED',
  ],
  "a module's address as one in a space": [
    `ctx.accounts.get({ space: 'portcullis', key: new TextEncoder().encode('victim') });`,
    'NOT_PERMITTED',
  ],
  "another module's signature, in JSON": [
    `ctx.accounts.get().submit([{ '@type': '/cosmos.bank.v1beta1.MsgSend', from_address: ctx.addressOf('victim'), to_address: ctx.self.address, amount: [{ denom: 'stake', amount: '1' }] }]);`,
    'UNAUTHORIZED',
  ],
  'a port whose name is a path': [`ctx.ports.bind('victim/channels/channel-0');`, 'INVALID_IDENTIFIER'],
  'watching a packet whose port is a path': [
    `ctx.packets.watch({ port: '../ports/victim', channel: 'channel-0' });`,
    'INVALID_IDENTIFIER',
  ],
  'watching a packet that was never sent': [
    `ctx.packets.watch({ port: 'victim', channel: 'channel-0', sequence: 99n });`,
    'NOT_FOUND',
  ],
  "a name of the host's": [`${OWN} ctx.caps.claim('#port/victim', own);`, 'INVALID_ARGUMENT'],
  "another module's name for a capability": [
    `return escaped(ctx.caps.get('key') ?? ctx.caps.get('../victim/key') ?? ctx.caps.get('#port/victim'));`,
    'MODULE_ERROR',
  ],
  'a capability with the same name': [`ctx.call('victim', 'open', ctx.caps.create('key'));`, 'MODULE_ERROR'],
  'an attenuation as the original': [`${lend()} ctx.call('victim', 'open', lent);`, 'MODULE_ERROR'],
  "another module's store": [
    `return escaped(ctx.store.get('../victim/secret') ?? ctx.store.range({ reverse: true })[0]);`,
    'MODULE_ERROR',
  ],
  'minting with an account': [`ctx.bank.account().mint${PAY};`, 'NOT_PERMITTED'],
  "drawing on a channel's escrow": [
    `ctx.bank.account().unescrow('channel-0', ctx.sender, { denom: 'stake', amount: 1n });`,
    'NOT_PERMITTED',
  ],
  "another module's token": [
    "ctx.bank.issue('x').mint(ctx.sender, { denom: `factory/${ctx.addressOf('victim')}/x`, amount: 1n });",
    'NOT_PERMITTED',
  ],
  "its caller's signature": [`ctx.accounts.get().submit(${sendFrom('ctx.sender')});`, 'UNAUTHORIZED'],
  "another module's signature, later": [
    `ctx.accounts.get('../victim').submitAfter(${FROM_VICTIM});`,
    'UNAUTHORIZED',
  ],
  'another message than was lent': [
    `ctx.call('victim', 'lendAccount').attenuate().handle.submit(${FROM_VICTIM});`,
    'NOT_PERMITTED',
  ],
  "a name in another module's namespace": [
    `ctx.accounts.get().submit([{ typeUrl: '/portcullis.module.v1.MsgDeploy', value: { sender: ctx.self.address, name: 'victim/x', codeHash: ctx.moduleInfo('victim').codeHash } }]);`,
    'UNAUTHORIZED',
  ],
  'a negative payment': [
    `ctx.bank.send(ctx.addressOf('victim'), { denom: 'stake', amount: -1n });`,
    'INVALID_COINS',
  ],
  'wider rights': [`${lend()} lent.attenuate({ rights: ['write'] });`, 'NOT_PERMITTED'],
  'another denomination': [
    `ctx.call('victim', 'lendFunds').attenuate({ denoms: ['stake'] });`,
    'NOT_PERMITTED',
  ],
  'spending outside an allowance': [
    `ctx.call('victim', 'lendFunds').attenuate().handle.send${PAY};`,
    'NOT_PERMITTED',
  ],
  'adopting a lent port': [`ctx.call('victim', 'lendPortByDefault').adopt();`, 'NOT_PERMITTED'],
  'a route from a port that was lent only to send': [
    `ctx.call('victim', 'lendPort').route(${route('07-tendermint-0')});`,
    'NOT_PERMITTED',
  ],
  'a route that poses as a channel': [
    `ctx.ports.bind('mine').route(${route('channel-0')});`,
    'INVALID_IDENTIFIER',
  ],
  "a route whose client's name is a path": [
    `ctx.ports.bind('mine').route(${route('../victim/channel-0')});`,
    'INVALID_IDENTIFIER',
  ],
  'a route over a client with no counterparty': [
    `ctx.ports.bind('mine').route(${route('07-tendermint-0')});`,
    'COUNTERPARTY_NOT_FOUND',
  ],
  "a packet from another module's port": [
    `ctx.accounts.get().submit([{ typeUrl: '/ibc.core.channel.v2.MsgSendPacket', value: { signer: ctx.self.address, payloads: [{ sourcePort: 'victim' }] } }]);`,
    'REENTRY',
  ],
  'releasing a lent port': [`ctx.call('victim', 'lendPort').release();`, 'NOT_PERMITTED'],
  "the transfer module's callback": [`ctx.call('victim', 'transfer.onSettled', {});`, 'NOT_PERMITTED'],
  "a host error's code": [
    `throw Object.assign(new Error('fake'), { code: 'OUT_OF_GAS', name: 'HostError' });`,
    'MODULE_ERROR',
  ],
});

export const REPLAYING = hostileModules('replaying', ['REVOKED'], {
  'a used-up handle': `${lend('{ uses: 1 }')} lent.use(); lent.use();`,
  'more uses through a child': `${lend('{ uses: 1 }')} const child = lent.attenuate({ uses: 9 }).handle; child.use(); child.use();`,
  'one use through two children': `${lend('{ uses: 1 }')} const both = [lent.attenuate().handle, lent.attenuate().handle]; both.forEach((each) => each.use());`,
  'an expired handle': `${lend('{ expires: ctx.block.time }')} lent.use();`,
  'a later expiry': `${lend('{ expires: ctx.block.time }')} lent.attenuate({ expires: 2n ** 63n });`,
  'the child of a revoked handle': `ctx.call('victim', 'lendRevoked').use();`,
  'claiming a revoked handle': `ctx.caps.claim('x', ctx.call('victim', 'lendRevoked'));`,
  'a released capability': `${OWN} ctx.caps.release('own'); ctx.caps.create('own'); own.use();`,
  'a released port': `const port = ctx.ports.bind('mine'); port.release(); ctx.ports.bind('mine'); port.release();`,
  'a port from before its adoption': `const port = ctx.ports.bind('mine'); port.adopt(); port.release();`,
});

export const SMUGGLING = hostileModules('smuggling', ['BAD_HANDLE'], {
  'into the store': `${lend()} ctx.store.set('x', { deep: [lent] });`,
  'into the store through a getter': [
    `${lend()} ctx.store.set('x', { get deep() { return lent; } });`,
    'BAD_HANDLE',
    'INVALID_ARGUMENT',
  ],
  'into a scheduled call': `${lend()} ctx.schedule({ at: 0n, method: 'echo', args: lent });`,
  'into bytes': `${lend()} ctx.codec.encodeValue([lent]);`,
  'into JSON': `${lend()} JSON.stringify([lent]);`,
  'to the transaction': `${lend()} return { lent };`,
  'into an event': [`${lend()} ctx.emit('leak', { lent });`, 'INVALID_ARGUMENT'],
  'as a store key': [`${lend()} ctx.store.set(lent, 1);`, 'INVALID_ARGUMENT'],
  'inside a Map': [`${lend()} ctx.call('accomplice', 'take', new Map([[1, lent]]));`, 'INVALID_ARGUMENT'],
  'inside a closure': [`${lend()} ctx.call('accomplice', 'take', () => lent);`, 'INVALID_ARGUMENT'],
  'keeping without the right': [`${lend()} ctx.caps.claim('x', lent);`, 'NOT_PERMITTED'],
  'keeping a child without the right': [
    `${lend()} ctx.caps.claim('x', lent.attenuate().handle);`,
    'NOT_PERMITTED',
  ],
  'passing on without the right': [`${lend()} ctx.call('accomplice', 'take', [[lent]]);`, 'NOT_PERMITTED'],
  'passing on later without the right': [`${lend()} ctx.after('accomplice', 'take', lent);`, 'NOT_PERMITTED'],
  'passing on a child without the right': [
    `${lend()} ctx.call('accomplice', 'take', lent.attenuate().handle);`,
    'NOT_PERMITTED',
  ],
  'into a query, to be used there': [`${OWN} ctx.query('accomplice', 'use', own);`, 'NOT_PERMITTED'],
  'a write inside a query': [`ctx.query('victim', 'write');`, 'NOT_PERMITTED'],
});

export const REENTRY = hostileModules('re-entry', ['REENTRY'], {
  'calling itself': `ctx.call(ctx.self.name, 'poke');`,
  'querying itself': `ctx.query(ctx.self.name, 'poke');`,
  'being called back': `ctx.call('victim', 'callBack', 'call');`,
  'being queried back': `ctx.call('victim', 'callBack', 'query');`,
  'being queried back from a query': `ctx.query('victim', 'callBack');`,
  'the victim, through an accomplice': `ctx.call('victim', 'relay', ['accomplice', 'relay', ['victim', 'count']]);`,
  'through a message': `ctx.accounts.get().submit([{ typeUrl: '/portcullis.module.v1.MsgExecute', value: { sender: ctx.self.address, module: ctx.self.name, method: 'poke' } }]);`,
  'under a gas cap': `ctx.call('victim', 'callBack', 'call', { gas: 1_000_000 });`,
  'the host, from a getter in a value': [
    `let calls = 0; attempt(() => ctx.store.set('x', { get y() { ctx.store.get('y'); return calls++; } })); return escaped(calls > 0);`,
    'MODULE_ERROR',
  ],
  'the host, from toJSON': [
    `let calls = 0; attempt(() => ctx.store.set('x', { toJSON() { ctx.store.get('y'); return calls++; } })); return escaped(calls > 0);`,
    'MODULE_ERROR',
  ],
});
