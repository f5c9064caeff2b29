// The browser's build of the client, on a node that it reaches through a proxy which can fail and lie.
import { Secp256k1Wallet } from '@cosmjs/amino';
import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { SigningStargateClient } from '@cosmjs/stargate';
import { expect } from 'chai';
import { PortcullisClient } from 'portcullis/client';
import { fromBase64, toHex } from '../../runtime/codec/bytes.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import { Fee, Tx, TxBody, TxRaw } from '../../runtime/codec/schemas/tx.ts';
import { sign } from '../../runtime/kits/client/signing.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { startDevNode } from '../../runtime/node/dev.ts';
import { bundleModule } from '../../runtime/sandbox/bundle.ts';
import { expectRejection } from '../support/errors.js';
import { runInProcess } from '../support/in-process.js';
import { moduleSource, valueOf } from '../support/modules.js';
import { rpc, until } from '../support/nodes.js';
import { createHome } from '../support/senders.js';
import { warningsOf } from '../support/warnings.js';
import { loadPage } from './page.js';
import { startProxy } from './proxy.js';

const BELL = moduleSource(`
  execute: {
    ring(ctx, numbers) { for (const number of numbers) ctx.emit('rung', { number, isLoud: number > 1 }); },
    knock: (ctx) => ctx.emit('knocked', { module: 'bell' }),
    crack(ctx) { ctx.emit('rung', { number: -1, isLoud: false }); throw new Error('cracked'); },
    later: (ctx, numbers) => ctx.schedule({ at: ctx.block.time + 1n, method: 'ring', args: numbers }),
    set: (ctx, [key, value]) => ctx.store.set(key, value),
    toil(ctx, key) { if (ctx.store.get(key)) for (let index = 0; index < 50; index++) ctx.store.set(key + index, index); },
    narrow: (ctx) => ctx.caps.claim('two lines', ctx.accounts.get().attenuate({ rights: ['submit', 'keep'], messages: ['/cosmos.bank.v1beta1.MsgSend'] }).handle),
    need(ctx, key) { if (!ctx.store.get(key)) throw new Error('not yet'); },
  },
  flows: {
    *doze(flow, number) {
      yield* flow.sleep(1n);
      yield* flow.step((ctx) => ctx.emit('rung', { number, isLoud: true }));
      return number;
    },
    *listen(flow) { yield* flow.signal('go', { timeout: 3600000000000n }); },
  }`);
const TYPES = { rung: { number: BigInt, isLoud: Boolean } };
const GAS = { gasLimit: 3_000_000n };
const [alice, bob, carol, stranger] = [0, 1, 2, 9].map((index) => testAccount(index));

describe('the client on a node', () => {
  let node, proxy, page, client, bell, direct;
  const connect = (signer, options) => page.PortcullisClient.connect(proxy.url, { signer, ...options });
  const transactionOf = async ({ hash }) =>
    Tx.decode(
      fromBase64(
        (await rpc(node.addresses.rpc, 'tx', { hash: Buffer.from(hash, 'hex').toString('base64') })).tx,
      ),
    );
  async function take(events, count) {
    const taken = [];
    while (taken.length < count) taken.push((await events.next()).value);
    return taken;
  }

  before(async () => {
    const code = await bundleModule({ source: BELL });
    const deployments = ['bell', 'gong'].map((name) => ({ name, code }));
    const edit = (genesis) => genesis.app_state.modules.deploy.push(...deployments);
    node = await startDevNode(createHome({ senders: 3, settings: { logLevel: 'none' }, edit }), 100);
    [proxy, page] = await Promise.all([startProxy(node.addresses.rpc), loadPage()]);
    client = await connect(await DirectSecp256k1Wallet.fromKey(alice.privateKey));
    bell = client.module('bell');
    direct = await PortcullisClient.connect(node.addresses.rpc, {
      signer: await Secp256k1Wallet.fromKey(bob.privateKey),
    });
  });
  afterEach(() => proxy.mend());
  after(() => (proxy?.close(), node?.stop()));

  it('names the cause of a first mistake', async () => {
    for (const url of [node.addresses.rest, node.addresses.grpc])
      await expectRejection(PortcullisClient.connect(url), 'NO_CONNECTION', /RPC.*not its REST/);
    const promised = Secp256k1Wallet.fromKey(testAccount(10).privateKey);
    await expectRejection(connect(promised), 'INVALID_ARGUMENT', /await it/);
    const penniless = await connect(await promised);
    await expectRejection(
      penniless.send(bob.address, '1stake'),
      'NOT_FOUND',
      /^account .* some tokens first$/,
    );
    await expectRejection(bell.flow(99n), 'NOT_FOUND', /^there is no flow 99/);
  });

  it('warns of a misspelt `chainId`, which would otherwise go unchecked', async () => {
    const warnings = await warningsOf(() =>
      PortcullisClient.connect(node.addresses.rpc, { chainID: 'other-1' }),
    );
    expect(warnings.join()).to.match(/connect has no option "chainID".* chainId/);
  });

  it('has the commands show every limit of a capability, and what Keplr cannot find out', async () => {
    const run = async (...words) => (await runInProcess([...words, '--node', node.addresses.rpc])).stdout;
    await valueOf(bell.execute('narrow', undefined, GAS));
    expect(await run('caps', 'bell')).to.match(/^bell +two lines .* only \/cosmos.bank.v1beta1.MsgSend$/m);
    expect(JSON.parse(await run('chain-info', '--format', 'keplr')).features).to.eql(['ibc-pfm']);
  });

  describe('signs', () => {
    it('with an Amino wallet, and sends the fee and the memo that its user chose', async () => {
      const wallet = await Secp256k1Wallet.fromKey(carol.privateKey);
      const amount = [{ denom: 'stake', amount: '77' }];
      const signer = {
        getAccounts: () => wallet.getAccounts(),
        signAmino: (address, shown) =>
          wallet.signAmino(address, { ...shown, memo: 'mine', fee: { ...shown.fee, amount } }),
      };
      const receipt = await (
        await connect(signer)
      )
        .module('bell')
        .execute('set', ['<&>', 2n ** 70n], { memo: 'theirs' });
      const { body, authInfo } = await transactionOf(receipt);
      expect([receipt.ok, body.memo, authInfo.fee.amount]).to.eql([true, 'mine', amount]);
      expect(authInfo.signerInfos[0].modeInfo.single.mode).to.equal(127);
    });

    it('in Amino if `signDirect` is undefined, and sends what CosmJS would of a doc that the wallet rewrote', async () => {
      const wallet = await Secp256k1Wallet.fromKey(carol.privateKey);
      const stake = (amount) => [{ denom: 'stake', amount }];
      const signer = {
        getAccounts: () => wallet.getAccounts(),
        signDirect: undefined,
        signAmino(address, shown) {
          const msgs = shown.msgs.map(({ type, value }) => ({
            type,
            value: { ...value, amount: stake('2') },
          }));
          return wallet.signAmino(address, { ...shown, msgs, sequence: '7' });
        },
      };
      const value = { fromAddress: carol.address, toAddress: bob.address, amount: stake('1') };
      const place = { chainId: 'a-1', accountNumber: 3n, sequence: 4n };
      const theirs = await (
        await SigningStargateClient.offline(signer)
      ).sign(carol.address, [{ typeUrl: MsgSend.typeUrl, value }], { amount: [], gas: '9' }, '', place);
      const [account] = await wallet.getAccounts();
      const body = TxBody.create({ messages: [MsgSend.pack(value)] });
      const ours = await sign(signer, account, { ...place, body, fee: Fee.create({ gasLimit: 9n }) });
      expect(toHex(ours)).to.equal(toHex(TxRaw.encode(theirs)));
    });

    it("with a granter's allowance", async () => {
      const allowance = { typeUrl: '/cosmos.feegrant.v1beta1.BasicAllowance', value: new Uint8Array() };
      const value = { granter: bob.address, grantee: alice.address, allowance };
      await valueOf(direct.submit([{ typeUrl: '/cosmos.feegrant.v1beta1.MsgGrantAllowance', value }]));
      const before = await client.balance(bob.address);
      await valueOf(bell.execute('ring', [], { granter: bob.address, fee: '5stake' }));
      expect(await client.balance(bob.address)).to.equal(before - 5n);
    });
  });

  describe('has several transactions in flight,', () => {
    it('in order, and a refused one leaves no gap', async () => {
      const accepted = [];
      // No receipt comes until all are accepted, which one transaction at a time would never see.
      proxy.alter = ({ method }) =>
        method === 'tx_search' && accepted.length < 4 ? { result: { txs: [], total_count: '0' } } : undefined;
      const onAccepted = (hash) => accepted.push(hash);
      const outcomes = await Promise.allSettled(
        [{}, {}, { gasLimit: 1n }, GAS, { gasLimit: 3_000_000 }].map((options) =>
          client.send(bob.address, '1stake', { ...options, onAccepted }),
        ),
      );
      expect(outcomes.map(({ value, reason }) => value?.ok ?? reason.code)).to.eql([
        true,
        true,
        'OUT_OF_GAS',
        true,
        true,
      ]);
      const receipts = outcomes.flatMap(({ value }) => value ?? []);
      expect(receipts.map(({ hash }) => hash)).to.eql(accepted);
      const sequences = (await Promise.all(receipts.map(transactionOf))).map(
        (tx) => tx.authInfo.signerInfos[0].sequence,
      );
      expect(sequences.map((sequence) => sequence - sequences[0])).to.eql([0n, 1n, 2n, 3n]);
    });

    it('of which one may need what an earlier one does', async () => {
      const receipts = await Promise.all([
        bell.execute('set', ['ready', true]),
        bell.execute('need', 'ready'),
      ]);
      expect(receipts.map(({ ok }) => ok)).to.eql([true, true]);
    });

    it('but finds the gas of a call only once the earlier ones have run', async () => {
      const methods = [];
      proxy.alter = ({ method }) => void methods.push(method);
      const receipts = await Promise.all([bell.execute('set', ['hard', true]), bell.execute('toil', 'hard')]);
      expect(receipts.map(({ error }) => error)).to.eql([undefined, undefined]);
      expect(methods[methods.indexOf('broadcast_tx_sync') + 1]).to.equal('tx_search');
      expect(methods.indexOf('tx_search')).to.be.below(methods.lastIndexOf('broadcast_tx_sync'));
    });

    it('and goes on waiting for one when the node is busy for a moment', async () => {
      const error = { message: 'Internal error', data: 'too many requests; try again' };
      let looks = 0;
      proxy.alter = ({ method }) => (method === 'tx_search' && looks++ < 2 ? { error } : undefined);
      expect(await client.send(bob.address, '1stake', GAS)).to.include({ ok: true });
    });

    it('and signs none again because a node says that its sequence is wrong', async () => {
      let broadcasts = 0;
      const result = { code: 32, codespace: 'sdk', log: 'account sequence mismatch, expected 99, got 1' };
      proxy.alter = ({ method }) => (method === 'broadcast_tx_sync' ? (broadcasts++, { result }) : undefined);
      await expectRejection(client.send(bob.address, '1stake', GAS), 'WRONG_SEQUENCE');
      expect(broadcasts).to.equal(1);
    });
  });

  describe("gives a module's events", () => {
    let seen, start;
    const numbersOf = (events) => events.map(({ attributes }) => attributes.number);

    it('each once, over a lost connection, with those of scheduled calls and flows', async () => {
      let interruptions = 0;
      const events = await bell.events({ types: TYPES, onInterruption: () => interruptions++ });
      const [other, gong] = [direct.module('bell'), direct.module('gong')];
      const first = await other.execute('ring', [1, 2], GAS);
      await valueOf(first);
      start = first.height;
      seen = await take(events, 2);
      const rest = take(events, 4);
      await until(() => proxy.websockets > 0, 'a websocket');
      proxy.cut();
      const calls = [
        [other, 'crack'],
        [gong, 'ring', [-2]],
        [gong, 'knock'],
        [other, 'knock'],
        [other, 'ring', [3]],
        [other, 'later', [4]],
      ];
      const receipts = await Promise.all(
        calls.map(([module, method, args]) => module.execute(method, args, GAS)),
      );
      expect(receipts.flatMap(({ error }) => error?.code ?? [])).to.eql(['MODULE_ERROR']);
      await other.waitForFlow(await valueOf(other.execute('doze', 5)));
      await until(() => interruptions > 0, 'the loss to be noticed');
      proxy.mend();
      const last = await other.execute('ring', [6], GAS);
      seen.push(...(await rest));
      await events.return();
      expect(numbersOf(seen)).to.eql([1n, 2n, 3n, 4n, 5n, 6n]);
      expect(seen[0]).to.deep.include({
        type: 'rung',
        attributes: { number: 1n, isLoud: false },
        height: start,
      });
      expect([0, 1, 3, 4, 5].map((index) => seen[index].hash)).to.eql([
        first.hash,
        first.hash,
        undefined,
        undefined,
        last.hash,
      ]);
    });

    it('from a cursor inside a transaction, or from a height, on Node too', async () => {
      const resumed = await direct.module('bell').events({ types: TYPES, after: seen[0].cursor });
      expect(await take(resumed, 5)).to.eql(seen.slice(1));
      const stopping = new AbortController();
      const all = await bell.events({ fromHeight: start, signal: stopping.signal });
      const taken = await take(all, 7);
      expect(taken.map(({ type }) => type).join()).to.equal('rung,rung,knocked,rung,rung,rung,rung');
      expect(taken[1].attributes).to.eql({ number: '2', isLoud: 'true' });
      const waiting = all.next();
      stopping.abort();
      expect((await waiting).done).to.equal(true);
    });

    it('and none from another block than the one that was asked for', async () => {
      const stopping = new AbortController();
      let interruption;
      const onInterruption = (error) => ((interruption = error), stopping.abort());
      proxy.alter = (request, ask) =>
        request.method === 'block_results'
          ? ask({ ...request, params: { height: String(start) } })
          : undefined;
      const events = await bell.events({ fromHeight: 1n, signal: stopping.signal, onInterruption });
      expect((await events.next()).done).to.equal(true);
      expect(interruption.message).to.match(/the node gave block/);
    });

    it('or says why it cannot', async () => {
      const first = async (options) => (await bell.events({ fromHeight: start, ...options })).next();
      await expectRejection(
        first({ types: { rung: { isLoud: BigInt } } }),
        'INVALID_TYPE',
        /"isLoud".*"false"/,
      );
      await expectRejection(first({ types: { rung: { number: Boolean } } }), 'INVALID_TYPE', /"number"/);
      await expectRejection(
        first({ types: { rung: { pitch: String } } }),
        'INVALID_TYPE',
        /no attribute "pitch"/,
      );
      await expectRejection(bell.events({ after: '7' }), 'INVALID_ARGUMENT', /cursor/);
      await expectRejection(bell.events({ fromHeight: 0n }), 'INVALID_ARGUMENT');
      await expectRejection(client.module('bel').events(), 'UNKNOWN_MODULE', /"bel"/);
      await (await client.module('bel').events({ fromHeight: start })).return();
      const error = { message: 'Internal error', data: 'height 5 is not available, lowest height is 900' };
      proxy.alter = ({ method }) => (method === 'block_results' ? { error } : undefined);
      await expectRejection(first(), 'INVALID_HEIGHT', /would be missed.*900/);
      proxy.alter = async (request, ask) =>
        JSON.parse(JSON.stringify(await ask(request)).replace('"dev-1"', '"dev-2"'));
      await expectRejection(first(), 'INVALID_CHAIN_ID');
    });
  });

  describe('waits for a flow', () => {
    let id;

    it('over a lost connection, or until it is told to give up', async () => {
      id = await valueOf(bell.execute('listen'));
      await expectRejection(
        bell.waitForFlow(id, { timeoutMilliseconds: 0 }),
        'TIMEOUT',
        /of bell is waiting/,
      );
      await expectRejection(bell.waitForFlow(id, { signal: AbortSignal.abort({ code: 'MINE' }) }), 'MINE');
      const statuses = [];
      const end = bell.waitForFlow(id, { onProgress: ({ status }) => statuses.push(status) });
      await until(() => statuses.length > 0, 'a first look');
      let failures = 0;
      proxy.alter = () => Promise.reject(failures++);
      await until(() => failures > 0, 'a look that fails');
      proxy.mend();
      await valueOf(bell.signalFlow(id, 'go'));
      expect(await end).to.eql({ id, name: 'listen', status: 'done', error: undefined, result: undefined });
      expect(statuses).to.eql(['waiting', 'done']);
    });

    it('that the chain has forgotten, by its event', async () => {
      const response = { code: 38, codespace: 'sdk', log: 'no such flow' };
      proxy.alter = ({ method }) => (method === 'abci_query' ? { result: { response } } : undefined);
      expect(await bell.waitForFlow(id)).to.include({ name: 'listen', status: 'done' });
      await expectRejection(bell.waitForFlow(99n), 'NOT_FOUND');
    });
  });

  describe('verifies', () => {
    let trust, verified, minHeight;
    const open = (options) => client.verified({ ...trust, ...options });
    /** Has the node change its answers to one method. */
    const lie = (method, change) => {
      proxy.alter = async (request, ask) => {
        if (request.method !== method) return undefined;
        const answer = await ask(request);
        return (
          (await change(answer.result, (params) =>
            ask({ ...request, params: { ...request.params, ...params } }),
          )) ?? answer
        );
      };
    };
    before(async () => {
      trust = { height: 1n, hash: (await rpc(node.addresses.rpc, 'block', { height: '1' })).block_id.hash };
      verified = await open();
      await client.send(testAccount(5).address, '123stake');
      ({ height: minHeight } = await bell.execute('set', ['clé/1', { count: 7n }]));
    });

    it('balances, accounts, modules and stored keys, and their absence', async () => {
      const answers = await Promise.all([
        verified.stored('bell', 'clé/1', { minHeight }),
        verified.balance(testAccount(5).address, 'stake', { minHeight }),
        verified.supply('stake'),
        verified.balance(stranger.address, 'stake'),
        verified.account(stranger.address),
        verified.stored('gong', 'clé/1'),
        verified.info('Bell'),
      ]);
      expect(answers.map(({ value }) => value)).to.eql([
        { count: 7n },
        123n,
        3_000_000_000_000n,
        0n,
        undefined,
        undefined,
        undefined,
      ]);
      expect(answers[0].height >= minHeight && verified.trusted.height > minHeight).to.equal(true);
      expect((await verified.account(carol.address)).value).to.include({ accountNumber: 2n, sequence: 1n });
      expect((await verified.info('bell')).value).to.eql(await bell.info());
      const onNode = await direct.verified(verified.trusted);
      expect((await onNode.stored('bell', 'clé/1')).value).to.eql({ count: 7n });
    });

    it("and refuses a node's lies about state", async () => {
      const otherKey = toHex(Buffer.from('bell/ready'));
      for (const change of [
        ({ response }) => void (response.value = btoa('\x08')),
        ({ response }) => void (response.value = null),
        ({ response }) => void (response.proofOps = null),
        ({ response }) => void response.proofOps.ops.pop(),
        (_, ask) => ask({ data: otherKey }),
        (_, ask) => ask({ height: String(minHeight - 1n) }),
      ]) {
        lie('abci_query', change);
        await expectRejection(verified.stored('bell', 'clé/1'), 'INVALID_PROOF');
      }
    });

    it("and refuses a node's lies about headers", async () => {
      const zeros = (length) => Buffer.alloc(length).toString('base64');
      for (const [method, change, code] of [
        [
          'commit',
          ({ signed_header }) => void (signed_header.header.app_hash = '00'.repeat(32)),
          'INVALID_HEADER',
        ],
        [
          'commit',
          ({ signed_header }) => void (signed_header.commit.signatures[0].signature = zeros(64)),
          'INVALID_SIGNATURE',
        ],
        ['commit', (_, ask) => ask({ height: '2' }), 'INVALID_HEADER_HEIGHT'],
        [
          'validators',
          ({ validators }) => void (validators[0].voting_power = '9999'),
          'INVALID_VALIDATOR_SET',
        ],
      ]) {
        proxy.mend();
        const fresh = await open();
        lie(method, change);
        await expectRejection(fresh.supply('stake'), code);
        expect(fresh.trusted).to.eql(trust);
      }
    });

    it('and refuses a header of another chain than the node says that it runs', async () => {
      lie(
        'abci_query',
        ({ response }) => void (response.value = btoa(atob(response.value).replace('dev-1', 'dev-2'))),
      );
      await expectRejection((await connect()).verified(trust), 'INVALID_CHAIN_ID', /trusted header is of/);
    });

    it('and refuses another first header, one that has expired, and a node that keeps to the past', async () => {
      await expectRejection(open({ hash: 'AB'.repeat(32) }), 'INVALID_HEADER', /has the hash/);
      await expectRejection(open({ hash: 'AB' }), 'INVALID_ARGUMENT');
      await expectRejection(open({ trustingPeriodSeconds: 1 }), 'TRUSTING_PERIOD_EXPIRED');
      lie('status', ({ sync_info }) => void (sync_info.latest_block_height = '2'));
      await expectRejection(
        (await open({ maxAgeSeconds: 1 })).supply('stake'),
        'INVALID_HEIGHT',
        /too long ago/,
      );
      expect((await verified.supply('stake')).height >= minHeight).to.equal(true);
    });
  });
});
