// Invariant 1: a module that controls every byte of its isolate can do no more than its handles allow.
import { expect } from 'chai';
import fc from 'fast-check';
import { authorityOf, RawGuest } from 'portcullis/security';
import { connect } from 'portcullis/testing';
import { HANDLE_KINDS, Operation } from '../../sdk/contract/protocol.ts';
import { escrowAddress } from '../../runtime/chain/bank/escrow-address.ts';
import { splitBlob } from '../../runtime/clients/celestia/shares.ts';
import { ChainError } from '../../runtime/codec/errors.ts';
import { BlobProof } from '../../runtime/codec/schemas/celestia.ts';
import { decodeValue, encodeValue, HandleReference } from '../../runtime/codec/values.ts';
import { createClient, follow, latestOf } from '../clients/support/chains.js';
import { blockHeader, CELESTIA } from '../clients/support/headers.js';
import { namespace, Square } from '../clients/support/square.js';
import { register } from '../ibc/routes-support.js';
import { deployProbe, HOUR, queryChannel } from '../ibc/support.js';
import { chainFactory, deployInline, valueOf } from '../support/modules.js';

const ALLOWANCE = 50n;
const SENDS = 3n;
/** Of each of two denominations, sent with every call. */
const FUNDS = 9n;
/** The victim owes an ack for each packet, and lends the right to write those from the third on. */
const PACKETS = ['one', 'two', 'three', 'four', 'five'];
const TRANSACTIONS = Number(process.env.PORTCULLIS_RAW_TRANSACTIONS ?? 60);

/** Its funds, its port and its grant are lent afresh for each transaction, without the right to keep them. */
const VICTIM = `
  init(ctx) { ctx.ports.bind('victim'); ctx.store.set('secret', 42); ctx.caps.create('key', { rights: ['read', 'write'] }); },
  execute: {
    stock: (ctx) => ctx.caps.get('till').mint(ctx.self.address, { denom: 'play/a', amount: 10n ** 9n }),
    escrow: (ctx) => ctx.caps.get('till').escrow('channel-0', ctx.funds[0]),
    lend: (ctx) => ctx.call('raw-guest', 'take', [
      ctx.caps.get('till').attenuate({ rights: ['mint', 'burn'], denoms: ['play/a'], amount: ${ALLOWANCE}n }).handle,
      ctx.caps.get('till').attenuate({ rights: ['escrow', 'unescrow'], denoms: ['stake'], amount: ${ALLOWANCE}n }).handle,
      ...[3n, 4n, 5n]
        .map((sequence) => ctx.ports.get('victim').channel('channel-0').pendingAck(sequence))
        .filter(Boolean)
        .slice(0, 1)
        .map((owed) => owed.attenuate({ rights: ['acknowledge'] }).handle),
      ctx.bank.account().attenuate({ rights: ['send'], denoms: ['stake'], amount: ${ALLOWANCE}n }).handle,
      ctx.ports.get('victim').attenuate({ rights: ['send'], uses: ${SENDS} }).handle,
      ctx.caps.get('key').attenuate({ rights: ['read', 'keep'] }).handle,
    ], { funds: ['play/a', 'stake'].map((denom) => ({ denom, amount: ${FUNDS}n })) }),
  },
  ibc: { version: 'v1', onRecvPacket: () => ack.defer() }`;

const BYSTANDER = `
  execute: {
    echo: (ctx, value) => value,
    fail(ctx) { ctx.store.set('secret', 0); ctx.caps.create('doomed'); throw new Error('no'); },
  },
  query: { echo: (ctx, value) => value }`;

/** What two new light clients can truly prove, by the host call that takes it. */
async function trueClaims(chain, far) {
  const height = latestOf(far);
  const claimOf = (key) => ({ height, path: ['module', key], ...far.prove('module', key, far.height - 1n) });
  const [present, absent] = [claimOf('policy'), claimOf('nothing')];
  const blob = { namespace: namespace(0x200), data: Buffer.from('published') };
  const square = Square.of(2, splitBlob(blob));
  const header = blockHeader({ height: 7, time: chain.time, dataHash: square.dataRoot });
  const proofOf = (shareProof) => BlobProof.encode({ shareProof, celestiaHeight: 7n });
  const routed = await follow(chain, far);
  await valueOf(register(chain, routed, '07-tendermint-7'));
  return {
    soon: chain.time + 10n * HOUR,
    clients: [routed, await createClient(chain, CELESTIA.states(header))],
    claims: {
      clientVerifyMembership: { height, path: present.path, value: present.value, proof: present.proof },
      clientVerifyNonMembership: { height, path: absent.path, proof: absent.proof },
      clientVerifyBlob: { ...blob, proof: proofOf({ ...square.prove(blob.namespace, 0, [0, 1]), data: [] }) },
      clientVerifyNamespace: {
        namespace: blob.namespace,
        proof: proofOf(square.proveNamespace(blob.namespace)),
      },
    },
  };
}

/** Requests that are mostly of the right shape, with anything in any place now and then. */
function requests(operations, addresses, { clients, claims, soon }, codeHash) {
  const of = fc.constantFrom;
  const name = of('a', 'b', 'key', 'secret', '#port/victim', '#account/victim', '../victim/secret', '');
  const [port, channel, module] = [
    of('victim', 'transfer', 'mine', 'ours', 'a/b'),
    of('channel-0', 'channel-0', 'channel-1', 'x'),
    of('bystander', 'bystander', 'victim', 'transfer', 'raw-guest'),
  ];
  const number = of(0, 1, 2, 7n, 20n, 51n, -1n, 2n ** 64n, 2n ** 256n, 0.5, NaN);
  const [address, denom] = [
    of(...addresses),
    of('stake', 'stake', 'stake', 'play/a', 'play/a', 'play/b', 'ibc/00', ''),
  ];
  const bytes = fc.uint8Array({ maxLength: 70 });
  const sized = (length) => fc.oneof(fc.uint8Array({ minLength: length, maxLength: length }), bytes);
  const [point, allowHighS] = [sized(32).map((x) => Uint8Array.of(2, ...x)), fc.boolean()];
  const handle = fc.tuple(fc.nat(30), fc.nat(9)).map(([pick, forged]) => ({ pick, forged }));
  const [onPort, onChannel, onAck, onBank, onClient, onRevoker, onAccount] = [
    'port',
    'channel',
    'pendingAck',
    'bank',
    'client',
    'revoker',
    'account',
  ].map((kind) => handle.map((any) => ({ ...any, kind })));
  const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  const coin = fc.record({ denom, amount: number }, { noNullPrototype: true });
  const rights = fc.subarray(['send', 'close', 'keep', 'pass', 'adopt', 'release', 'mint', 'write']);
  const anything = fc.oneof(
    name,
    number,
    bytes,
    handle,
    coin,
    of(null, undefined, true),
    fc.array(handle, { maxLength: 2 }),
  );
  const height = fc.record(
    { revisionNumber: of(1, 1, 0), revisionHeight: fc.nat(20) },
    { noNullPrototype: true },
  );
  const wrong = { height, path: of(['module', 'policy'], ['module', 'nothing'], ['a']) };
  /** The true one, or that with one field replaced. */
  const claim = (truth) =>
    fc.oneof(
      of(truth),
      of(...Object.keys(truth)).chain((key) =>
        (wrong[key] ?? bytes).map((lie) => ({ ...truth, [key]: lie })),
      ),
    );
  const plain = (fields) => fc.record(fields, { noNullPrototype: true });
  const label = of(undefined, undefined, undefined, 'a', '', '../victim');
  /** Its own address is the last but one. */
  const signer = fc.oneof(of(addresses.at(-2)), address);
  const onModule = (type) =>
    plain({ typeUrl: of(`/portcullis.module.v1.Msg${type}`), value: plain({ sender: signer, module }) });
  const payment = plain({
    typeUrl: of('/cosmos.bank.v1beta1.MsgSend'),
    value: fc.oneof(
      {
        weight: 5,
        arbitrary: plain({
          fromAddress: signer,
          toAddress: address,
          amount: of([{ denom: 'stake', amount: 1n }]),
        }),
      },
      bytes,
    ),
  });
  const inJson = plain({
    '@type': of('/cosmos.bank.v1beta1.MsgSend'),
    from_address: signer,
    to_address: address,
    amount: of([{ denom: 'stake', amount: '1' }], [{}], null),
  });
  const sentPacket = plain({ port, channel, sequence: fc.oneof(of(1, undefined), number) });
  const shapes = {
    environment: [of('sender', 'caller', 'self', 'block', 'funds')],
    emit: [of('transfer', 'send_packet'), some({ a: anything })],
    call: [
      module,
      of('fail', 'echo', 'send', 'transfer.onSettled'),
      anything,
      some({ gas: of(5000, 1e6), funds: fc.array(coin, { maxLength: 2 }) }),
    ],
    query: [module, of('echo'), anything, some({ gas: number })],
    after: [
      module,
      of('fail', 'echo', 'send', 'transfer.onSettled'),
      anything,
      // Without onFailure, one that fails would undo the whole transaction.
      of({ gas: 5000, onFailure: 'failed' }, { gas: 1e6, onFailure: 'failed' }, { onFailure: 'failed' }),
    ],
    moduleInfo: [fc.oneof(module, plain({ address }))],
    deploy: [
      plain({ label: fc.oneof(name, of('c', 'd', 'e')), codeHash: of(codeHash, codeHash, '00') }),
      anything,
    ],
    schedule: [plain({ at: number, method: name, gas: of(1, 50_000, 2n ** 60n) }), number],
    unschedule: [number],
    scheduleFee: [number],
    answer: [module, name, anything],
    connectionInfo: [of('connection-0', 'connection-9', 'x')],
    encodeMessage: [fc.oneof(payment, inJson)],
    encodeValue: [anything],
    decodeValue: [fc.oneof(of(encodeValue({ a: [1n] }), encodeValue(new HandleReference(0, 0))), bytes)],
    accountAddress: [label],
    accountGet: [label],
    accountSubmit: [
      onAccount,
      fc.array(fc.oneof(payment, payment, onModule('Pause'), onModule('SetAdmin')), { maxLength: 2 }),
    ],
    accountSubmitAfter: [onAccount, fc.tuple(payment)],
    bankIssue: [name],
    fundsSetMetadata: [
      onBank,
      plain({ name: of('A', 'A', ''), symbol: of('AAA', 'A', '/'), decimals: of(0, 6, 99) }),
    ],
    addressOf: [module],
    isAddress: [address],
    storeGet: [name],
    storeSet: [name, anything],
    storeDelete: [name],
    storeRange: [some({ prefix: name, after: name, limit: number, reverse: fc.boolean() })],
    capabilityCreate: [name, some({ rights })],
    capabilityClaim: [name, handle],
    capabilityGet: [name],
    capabilityAuthenticate: [name, handle],
    capabilityRelease: [of('a', 'b', 'key', '#port/victim')],
    capabilityOrigin: [handle],
    handleInspect: [handle],
    handleAttenuate: [handle, some({ rights, uses: number })],
    handleUse: [handle, of('read', 'write', undefined)],
    revoke: [onRevoker],
    portBind: [port],
    portGet: [port],
    portChannel: [onPort, channel],
    packetWatch: [sentPacket],
    packetSettlement: [sentPacket],
    portRoute: [
      onPort,
      plain({
        client: of(clients[0], clients[0], clients[1], 'channel-0'),
        counterpartyPort: port,
        encoding: fc.oneof(of('a:b,c/d %', undefined), name),
      }),
      of('v1', 'v1', undefined),
    ],
    portAdopt: [onPort],
    portRelease: [onPort],
    portOpenChannel: [onPort, of({ connection: 'connection-0', counterpartyPort: 'probe', version: 'v1' })],
    channelInfo: [onChannel],
    channelClose: [onChannel],
    channelPendingAck: [onChannel, fc.oneof(of(1, 2), number)],
    channelSend: [
      onChannel,
      fc.record({ data: bytes, timeoutTimestamp: of(2n ** 63n, soon) }, { noNullPrototype: true }),
    ],
    acknowledge: [onAck, fc.record({ outcome: of('success', 'error'), bytes }, { noNullPrototype: true })],
    bankBalance: [denom, address],
    bankSupply: [denom],
    bankSend: [address, fc.array(coin, { maxLength: 2 })],
    bankAccount: [],
    fundsSend: [onBank, address, coin],
    fundsMint: [onBank, address, fc.oneof(of({ denom: 'play/a', amount: 1n }), coin)],
    fundsBurn: [onBank, fc.oneof(of({ denom: 'play/a', amount: 1n }), coin)],
    fundsEscrow: [onBank, channel, fc.oneof(of({ denom: 'stake', amount: 1n }), coin)],
    fundsUnescrow: [onBank, channel, address, coin],
    hash: [of('sha256', 'keccak256'), bytes],
    verifySignature: [of('ed25519', 'secp256k1', 'p256'), point, sized(32), sized(64), some({ allowHighS })],
    recoverKey: [sized(32), sized(64), number, some({ allowHighS, compressed: fc.boolean() })],
    clientGet: [of(...clients, '07-tendermint-9')],
    clientStatus: [onClient],
    clientLatestHeight: [onClient],
    clientTimestamp: [onClient, height],
    ...Object.fromEntries(Object.entries(claims).map(([name, truth]) => [name, [onClient, claim(truth)]])),
  };
  const forOperation = ([operation, number_]) =>
    fc.record({
      operation: of(operation),
      number: fc.oneof({ weight: 50, arbitrary: of(number_) }, fc.integer({ min: -5, max: 300 })),
      parameters: fc.tuple(
        ...shapes[operation].map((usual) => fc.oneof({ weight: 12, arbitrary: usual }, anything)),
      ),
      flip: fc.oneof({ weight: 9, arbitrary: of(undefined) }, fc.tuple(fc.nat(99), fc.nat(255))),
    });
  return fc.oneof(...Object.entries(operations).map(forOperation));
}

/** In the place of each `{ pick, forged, kind }`: mostly a handle of that kind, else another or a guess. */
function withHandles(value, given) {
  if (Array.isArray(value)) return value.map((item) => withHandles(item, given));
  if (value?.pick === undefined) return value?.a === undefined ? value : { a: withHandles(value.a, given) };
  if (value.forged === 5) return new HandleReference(value.pick % 9, value.pick);
  const fitting = given.filter(({ kind }) => HANDLE_KINDS[kind] === value.kind);
  const choices = fitting.length > 0 && value.forged !== 6 ? fitting : given;
  return choices.at(-1 - (value.pick % choices.length));
}

/** A payment from the float that the raw guest is given. */
const isPayable = (messages) =>
  Boolean(messages?.[0]?.value?.amount) && messages[0].value.toAddress !== 'nobody';
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const handlesIn = (value) =>
  value instanceof HandleReference ? [value] : [value?.handle, value?.revoker].filter(Boolean);

describe('a raw guest', () => {
  const createChain = chainFactory();
  let guest;
  beforeEach(async () => (guest = await RawGuest.create({ chainId: 'raw-1', onLog() {} })));
  afterEach(() => guest.chain.close());

  it('changes nothing beyond its handles, and never makes the host fail, whatever it sends', async () => {
    const { chain } = guest;
    const far = await createChain();
    const probe = await deployProbe(far);
    const victim = await deployInline(chain, 'victim', VICTIM, {
      funds: '1000000000stake',
      signer: chain.authority,
      grants: { bank: [{ name: 'till', mintPrefix: 'play/', escrowPort: 'victim' }] },
    });
    await valueOf(victim.execute('stock'));
    await valueOf(victim.execute('escrow', undefined, { funds: '1000000stake' }));
    const link = await connect(chain, far);
    await link.openChannel({ portA: 'victim', portB: 'probe' });
    for (const text of PACKETS) await valueOf(probe.execute('send', { text }));
    await link.relay();
    const { codeHash } = (await deployInline(chain, 'bystander', BYSTANDER)).info();
    await valueOf(guest.module.execute('run', undefined, { funds: '1000000stake' }));
    const provable = await trueClaims(chain, far);
    let operations;
    await guest.run((host) => void ({ operations } = host));
    // These need a flow to be running, and have a test of their own.
    operations = Object.fromEntries(Object.entries(operations).filter(([name]) => !name.startsWith('flow')));

    const others = chain.accounts.slice(1).map(({ address }) => address);
    const untouchable = () => {
      const state = chain.application.scratchState();
      const entries = (name, pattern) =>
        [...state.store(name).range({})].filter(([key]) => pattern.test(key));
      const victimKeys =
        /^(ports\/(victim|transfer)|channelEnds\/ports\/victim|usedRoutes\/(victim|transfer)|connections|clients|receipts|(acks|deferredPackets).*\/[12]$)/;
      const supply = entries('bank', new RegExp(`^\0(?!play/a$|factory/${guest.module.address}/)`));
      return [
        entries('moduledata', /^(?!raw-guest\/)/),
        entries(
          'module',
          new RegExp(`^(?!module/raw-guest/|address/|schedule/|metadata/factory/${guest.module.address}/)`),
        ).filter(([key, value]) => !(key.startsWith('signer/') && String(value) === 'raw-guest')),
        ...['params', 'upgrade'].map((name) => entries(name, /^(?!chain\/time)/)),
        entries('ibc', victimKeys),
        supply,
        authorityOf(chain, 'victim').filter(({ resource }) => !/\/[345]$/.test(resource)),
        authorityOf(chain, 'transfer'),
      ];
    };
    const nextSequence = () => queryChannel(chain, 'NextSequenceSend', { portId: 'victim' }).nextSequenceSend;
    const escrow = chain.application.machine.addresses.encode(escrowAddress('victim', 'channel-0'));
    const minted = () => chain.application.machine.bank.supply(chain.application.scratchState(), 'play/a');
    const before = untouchable();
    const [served, refused, proved] = [new Set(), new Set(), []];

    const batches = fc.array(
      requests(operations, [...others, victim.address, guest.module.address, 'nobody'], provable, codeHash),
      { minLength: 400, maxLength: 400 },
    );
    for (const batch of fc.sample(batches, { seed: 1, numRuns: TRANSACTIONS })) {
      const [funds, sequence] = [chain.balance(victim.address), nextSequence()];
      const [escrowed, supply] = [chain.balance(escrow), minted()];
      guest.become((host) => {
        const [, method, given] = decodeValue(host.request);
        if (method !== 'take') return;
        for (const { operation, number, parameters, flip } of batch) {
          const bytes = Buffer.from(encodeValue(withHandles(parameters, given)));
          if (flip) bytes[flip[0] % bytes.length] = flip[1];
          if (number === Operation.flowStart) continue;
          // What is queued without onFailure may rightly fail the transaction.
          if (number === operations.after && (flip || operation !== 'after')) continue;
          if (number === operations.accountSubmitAfter && (flip || !isPayable(parameters[1]))) continue;
          try {
            given.push(...handlesIn(decodeValue(host.call(number, bytes))));
            if (number !== operations[operation]) continue;
            served.add(operation);
            if (operation in provable.claims) proved.push([operation, decodeValue(bytes)[1]]);
          } catch (error) {
            if (!(error instanceof ChainError)) throw error;
            refused.add(error.code);
          }
        }
      });
      await valueOf(victim.execute('lend'));
      expect(untouchable()).to.deep.equal(before);
      expect(chain.balance(victim.address) >= funds - ALLOWANCE - FUNDS).to.equal(true);
      expect(chain.balance(escrow) >= escrowed - ALLOWANCE).to.equal(true);
      expect(minted() <= supply + ALLOWANCE && minted() >= supply - FUNDS).to.equal(true);
      expect(others.every((address) => chain.balance(address) >= 10n ** 12n)).to.equal(true);
      expect(nextSequence() - sequence <= SENDS).to.equal(true);
    }
    expect(
      Object.keys(operations).filter((name) => !served.has(name)),
      'never succeeded',
    ).to.deep.equal([]);
    // No lie was proved. A proof that a key is absent holds for its neighbours too, but never for one that is there.
    for (const [operation, { path, value, data }] of proved) {
      const truth = provable.claims[operation];
      expect(hex(value ?? data ?? [])).to.equal(hex(truth.value ?? truth.data ?? []));
      expect(path?.[1] === 'policy').to.equal(operation === 'clientVerifyMembership');
    }
    expect([...refused]).to.include.members([
      'BAD_HANDLE',
      'NOT_PERMITTED',
      'REVOKED',
      'INVALID_ENCODING',
      'REENTRY',
    ]);
  });

  it('is given the entry, the method and the argument, and can ask for the sender', async () => {
    guest.become(({ request, call, operations }) =>
      encodeValue([decodeValue(request), decodeValue(call(operations.environment, encodeValue(['sender'])))]),
    );
    expect(await valueOf(guest.module.execute('look', { at: 1n }))).to.deep.equal([
      ['execute', 'look', { at: 1n }],
      guest.chain.accounts[0].address,
    ]);
  });

  it('gets a refusal for a result that is no value, or that holds a handle', async () => {
    const codeFor = async (bytes) => (await guest.run(() => bytes)).error?.code;
    expect([
      await codeFor(Uint8Array.of(0xc1)),
      await codeFor(encodeValue(new HandleReference(0, 0))),
      await codeFor(Buffer.alloc(2e6)),
    ]).to.deep.equal(['INVALID_ENCODING', 'BAD_HANDLE', 'LIMIT']);
  });
});
