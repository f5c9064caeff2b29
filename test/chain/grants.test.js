import { expect } from 'chai';
import * as theirAuthz from 'cosmjs-types/cosmos/authz/v1beta1/query';
import * as theirFeegrant from 'cosmjs-types/cosmos/feegrant/v1beta1/query';
import { GRANT_LIMITS } from '../../runtime/chain/auth/grant-table.ts';
import { derivedAddress, moduleAddress } from '../../runtime/chain/modules/names.ts';
import { Addresses } from '../../runtime/codec/address.ts';
import * as authz from '../../runtime/codec/schemas/authz.ts';
import { MsgSend } from '../../runtime/codec/schemas/bank.ts';
import {
  MsgAcceptAuthority,
  MsgProposeAuthority,
  MsgUpdateParams,
} from '../../runtime/codec/schemas/chain.ts';
import * as feegrant from '../../runtime/codec/schemas/feegrant.ts';
import { MsgExecute, MsgPause, MsgResume } from '../../runtime/codec/schemas/module.ts';
import { TxMsgData } from '../../runtime/codec/schemas/tx.ts';
import { encodeValue } from '../../runtime/codec/values.ts';
import { prefixRange } from '../../runtime/store/types.ts';
import { expectFailure } from '../support/errors.js';
import { exec, generic, grant } from '../support/grants.js';
import {
  alice,
  authority,
  bob,
  carol,
  codeOf,
  FUNDS,
  send,
  stake,
  START,
  stranger,
  useChains,
} from './support.js';

const { AllowedMsgAllowance, BasicAllowance, PeriodicAllowance } = feegrant;
/** Block h has the time START + h. */
const atHeight = (height) => ({ seconds: START + BigInt(height) });
const allow = (granter, grantee, allowance) =>
  feegrant.MsgGrantAllowance.pack({ granter: granter.address, grantee: grantee.address, allowance });

describe('grants', () => {
  const chains = useChains();
  let chain;
  beforeEach(() => (chain = chains.start()));

  const run = (by, messages, options) => chain.deliver(chain.sign(messages, { by: [by], ...options }));
  const outcome = (...given) => codeOf(run(...given));
  /** With the types of CosmJS, as a second opinion on ours. */
  const ask = (service, types, method, request) => {
    const type = types[`Query${method}Request`];
    const encoder = { encode: (value) => type.encode(type.fromPartial(value)).finish() };
    return chain.ask(
      `/cosmos.${service}.v1beta1.Query/${method}`,
      encoder,
      types[`Query${method}Response`],
      request,
    );
  };
  const askFees = (method, request) => ask('feegrant', theirFeegrant, method, request);
  const askAuthz = (method, request) => ask('authz', theirAuthz, method, request);
  const stored = (prefix) =>
    [...chain.application.scratchState().store('module').range(prefixRange(prefix))].length;

  describe('of fees', () => {
    const parties = { granter: alice.address, grantee: stranger.address };
    const prune = feegrant.MsgPruneAllowances.pack({ pruner: stranger.address });
    const sponsored = (amount, messages = prune) =>
      outcome(stranger, messages, { granter: alice.address, fee: stake(amount) });
    const left = (type) => type.unpack(askFees('Allowance', parties).allowance.allowance);

    it('pay for an account that has nothing, until they are spent', () => {
      expect(outcome(alice, allow(alice, stranger, BasicAllowance.pack({ spendLimit: stake(10) })))).to.equal(
        'ok',
      );
      expect([sponsored(4), sponsored(7)]).to.deep.equal(['ok', 'FEE_LIMIT_EXCEEDED']);
      const inGold = { granter: alice.address, fee: [{ denom: 'gold', amount: '1' }] };
      expect(outcome(stranger, prune, inGold)).to.equal('FEE_LIMIT_EXCEEDED');
      expect(outcome(bob, send(bob, carol, 1), { granter: alice.address, fee: stake(1) })).to.equal(
        'NOT_FOUND',
      );
      // A message that fails has used the allowance all the same.
      expect(sponsored(1, send(stranger, bob, 1))).to.equal('INSUFFICIENT_FUNDS');
      expect(left(BasicAllowance).spendLimit).to.deep.equal(stake(5));
      expect([sponsored(5), sponsored(1), stored('feegrant/')]).to.deep.equal(['ok', 'NOT_FOUND', 0]);
      expect(chain.balance(alice)).to.equal(FUNDS - 10n);
    });

    it('go to the payer, count in the mempool, and end there when they are revoked', () => {
      run(alice, allow(alice, stranger, BasicAllowance.pack({ spendLimit: stake(10) })));
      const terms = { by: [bob, stranger], payer: stranger.address, granter: alice.address, fee: stake(6) };
      const [first, second] = [0n, 1n].map((ahead) => chain.sign(send(bob, carol, 1), { ...terms, ahead }));
      expect([first, second].map((tx) => codeOf(chain.check(tx)))).to.deep.equal([
        'ok',
        'FEE_LIMIT_EXCEEDED',
      ]);
      const revoke = feegrant.MsgRevokeAllowance.pack(parties);
      expect([outcome(alice, revoke), outcome(alice, revoke)]).to.deep.equal(['ok', 'NOT_FOUND']);
      expect(codeOf(chain.check(first, 1))).to.equal('NOT_FOUND');
    });

    it('refill each period, up to what is left in all', () => {
      const periodic = {
        basic: { spendLimit: stake(25) },
        period: { seconds: 3n },
        periodSpendLimit: stake(10),
      };
      run(alice, allow(alice, stranger, PeriodicAllowance.pack(periodic)));
      // At the heights 3 to 8.
      const expected = ['ok', 'FEE_LIMIT_EXCEEDED', 'ok', 'ok', 'FEE_LIMIT_EXCEEDED', 'FEE_LIMIT_EXCEEDED'];
      expect([6, 5, 4, 10, 1, 1].map((amount) => sponsored(amount))).to.deep.equal(expected);
      expect(left(PeriodicAllowance).periodReset.seconds).to.equal(START + 9n);
      expect([sponsored(6), sponsored(1)]).to.deep.equal(['FEE_LIMIT_EXCEEDED', 'ok']);
      expect(left(PeriodicAllowance)).to.deep.include({
        periodCanSpend: stake(4),
        periodReset: { ...atHeight(12), nanos: 0 },
      });
    });

    it('keep their list of messages once they have been used', () => {
      const allowance = BasicAllowance.pack({ spendLimit: stake(10) });
      run(
        alice,
        allow(alice, stranger, AllowedMsgAllowance.pack({ allowance, allowedMessages: [prune.typeUrl] })),
      );
      expect([sponsored(1), sponsored(1, exec(stranger, prune))]).to.deep.equal([
        'ok',
        'MESSAGE_NOT_ALLOWED',
      ]);
    });

    it('keep to their total, whatever the first period may spend', () => {
      const periodic = { basic: { spendLimit: stake(10) }, periodSpendLimit: stake(10) };
      const generous = { ...periodic, periodCanSpend: stake(99), periodReset: atHeight(99) };
      run(alice, allow(alice, stranger, PeriodicAllowance.pack(generous)));
      expect([11, 10, 1].map((amount) => sponsored(amount))).to.deep.equal([
        'FEE_LIMIT_EXCEEDED',
        'ok',
        'NOT_FOUND',
      ]);
    });

    it('pay only for the messages that they list, and until they expire', () => {
      const allowance = BasicAllowance.pack({ expiration: atHeight(5) });
      run(
        alice,
        allow(alice, stranger, AllowedMsgAllowance.pack({ allowance, allowedMessages: [prune.typeUrl] })),
      );
      expect(sponsored(1, [prune, send(stranger, bob, 1)])).to.equal('MESSAGE_NOT_ALLOWED');
      expect([sponsored(1), sponsored(1)]).to.deep.equal(['ok', 'ok']);
      const late = chain.sign(prune, { by: [stranger], granter: alice.address });
      expect(codeOf(chain.check(late))).to.equal('FEE_ALLOWANCE_EXPIRED');
      expect([sponsored(1), stored('feegrant/')]).to.deep.equal(['NOT_FOUND', 0]);
    });

    it('are refused if they make no sense', () => {
      const basic = BasicAllowance.pack({});
      const listing = (allowance, allowedMessages = ['/a']) =>
        AllowedMsgAllowance.pack({ allowance, allowedMessages });
      const gold = [{ denom: 'gold', amount: '1' }];
      for (const [allowance, code] of [
        [undefined, 'NO_ALLOWANCE'],
        [generic(MsgSend), 'INVALID_TYPE'],
        [BasicAllowance.pack({ spendLimit: stake(0) }), 'INVALID_COINS'],
        [BasicAllowance.pack({ expiration: atHeight(0) }), 'INVALID_REQUEST'],
        [BasicAllowance.pack({ expiration: { seconds: 2n ** 62n } }), 'INVALID_REQUEST'],
        [PeriodicAllowance.pack({}), 'INVALID_COINS'],
        [
          PeriodicAllowance.pack({ basic: { spendLimit: gold }, periodSpendLimit: stake(1) }),
          'INVALID_COINS',
        ],
        [PeriodicAllowance.pack({ period: { seconds: -1n }, periodSpendLimit: gold }), 'INVALID_DURATION'],
        [listing(basic, []), 'NO_ALLOWED_MESSAGES'],
        [listing(listing(basic)), 'INVALID_TYPE'],
        [listing(basic, Array(257).fill('/a')), 'LIMIT'],
        [listing(basic, ['a'.repeat(GRANT_LIMITS.bytes)]), 'LIMIT'],
      ]) {
        expect(outcome(alice, allow(alice, bob, allowance))).to.equal(code);
      }
      expect(outcome(alice, allow(alice, alice, basic))).to.equal('INVALID_ADDRESS');
      expect(run(alice, [allow(alice, bob, basic), allow(alice, bob, basic)]).log).to.match(/already exists/);
    });
  });

  describe('of messages', () => {
    const spending = (amount, allowList) =>
      authz.SendAuthorization.pack({ spendLimit: stake(amount), allowList });

    it('let the grantee send within the limit and to those listed, and no one else at all', () => {
      run(alice, grant(alice, bob, spending(10, [carol.address])));
      const result = run(bob, exec(bob, send(bob, alice, 1), send(alice, carol, 4)));
      expect(
        authz.MsgExecResponse.unpack(TxMsgData.decode(result.data).msgResponses[0]).results,
      ).to.have.length(2);
      const marks = result.events
        .filter(({ type }) => type === 'transfer')
        .map(({ attributes }) => attributes.at(-2));
      expect(marks.map(({ key, value }) => `${key}=${value}`)).to.deep.equal([
        'authz_msg_index=0',
        'authz_msg_index=1',
      ]);
      for (const [by, message, code] of [
        [bob, exec(bob, send(alice, bob, 1)), 'UNAUTHORIZED'],
        [bob, exec(bob, send(alice, carol, 4), send(alice, carol, 3)), 'INSUFFICIENT_FUNDS'],
        [bob, exec(bob, grant(alice, bob, generic(MsgSend))), 'AUTHORIZATION_NOT_FOUND'],
        [bob, exec(bob, exec(alice, send(alice, bob, 1))), 'AUTHORIZATION_NOT_FOUND'],
        [bob, exec(bob), 'INVALID_REQUEST'],
        [carol, exec(carol, send(alice, carol, 1)), 'AUTHORIZATION_NOT_FOUND'],
        [carol, exec(bob, send(alice, carol, 1)), 'INVALID_PUBLIC_KEY'],
        [alice, exec(alice, send(bob, carol, 1)), 'AUTHORIZATION_NOT_FOUND'],
        [bob, exec(bob, send(alice, carol, 6)), 'ok'],
        [bob, exec(bob, send(alice, carol, 1)), 'AUTHORIZATION_NOT_FOUND'],
      ]) {
        expect(outcome(by, message)).to.equal(code);
      }
      expect([chain.balance(carol), stored('authz/')]).to.deep.equal([FUNDS + 10n, 0]);
    });

    it('keep their expiration once they have been used', () => {
      run(alice, grant(alice, bob, spending(10), atHeight(9)));
      expect(outcome(bob, exec(bob, send(alice, bob, 1)))).to.equal('ok');
      const [{ expiration }] = askAuthz('GranterGrants', { granter: alice.address }).grants;
      expect(expiration?.seconds).to.equal(START + 9n);
      chain.block([], { time: atHeight(10) });
      expect(stored('authz/')).to.equal(0);
    });

    it('are replaced with their expiration, and can be revoked', () => {
      run(alice, [
        grant(alice, bob, spending(1), atHeight(3)),
        grant(alice, bob, generic(MsgSend), atHeight(9)),
      ]);
      chain.block();
      expect(outcome(bob, exec(bob, send(alice, bob, 50)))).to.equal('ok');
      const revoke = authz.MsgRevoke.pack({
        granter: alice.address,
        grantee: bob.address,
        msgTypeUrl: MsgSend.typeUrl,
      });
      expect([outcome(alice, revoke), outcome(alice, revoke)]).to.deep.equal([
        'ok',
        'AUTHORIZATION_NOT_FOUND',
      ]);
      expect(stored('authz/')).to.equal(0);
    });

    it('are refused if they make no sense', () => {
      const revoke = ({ address }, msgTypeUrl) =>
        authz.MsgRevoke.pack({ granter: alice.address, grantee: address, msgTypeUrl });
      // The codes are those of x/authz's message server.
      for (const [message, code] of [
        [grant(alice, alice, spending(1)), 'GRANTEE_IS_GRANTER'],
        [grant(alice, { address: 'a/b' }, spending(1)), 'INVALID_ADDRESS'],
        [grant(alice, bob, spending(1), atHeight(1)), 'INVALID_EXPIRATION'],
        [grant(alice, bob, undefined), 'UNKNOWN_AUTHORIZATION'],
        [grant(alice, bob, generic({ typeUrl: '/none' })), 'INVALID_TYPE'],
        [revoke(bob, '/none'), 'AUTHORIZATION_NOT_FOUND'],
        [revoke(bob, '/\u4e00'.repeat(2000)), 'AUTHORIZATION_NOT_FOUND'],
        [revoke(bob, ''), 'INVALID_REQUEST'],
        [revoke(alice, MsgSend.typeUrl), 'GRANTEE_IS_GRANTER'],
        [grant(alice, bob, authz.SendAuthorization.pack({})), 'INVALID_COINS'],
        [grant(alice, bob, spending(1, [bob.address, bob.address])), 'INVALID_REQUEST'],
        [grant(alice, bob, authz.TransferAuthorization.pack({})), 'INVALID_REQUEST'],
        [
          grant(alice, bob, authz.ExecuteAuthorization.pack({ calls: [{ module: 'free', method: 'a' }] })),
          'UNKNOWN_MODULE',
        ],
      ]) {
        expect(outcome(alice, message)).to.equal(code);
      }
    });

    it('count what they carry against the limits of a transaction', () => {
      const nest = (depth) => (depth === 0 ? send(bob, alice, 1) : exec(bob, nest(depth - 1)));
      expect([outcome(bob, nest(4)), outcome(bob, nest(5))]).to.deep.equal(['ok', 'LIMIT']);
      const half = exec(bob, ...Array(500).fill(nest(0)));
      expect(codeOf(chain.check(chain.sign([half, half], { by: [bob] })))).to.equal('TX_TOO_LARGE');
    });

    it('leave the floor in place for another who pays for the authority', () => {
      const update = MsgUpdateParams.pack({ authority: authority.address, gasPriceFloor: '0.01stake' });
      run(authority, update);
      const paidBy = (payer, by) => codeOf(chain.deliver(chain.sign(update, { by, payer: payer.address })));
      expect([paidBy(bob, [authority, bob]), paidBy(authority, [authority])]).to.deep.equal([
        'INSUFFICIENT_FEE',
        'ok',
      ]);
    });

    it("lend the authority's powers, but neither its exemption from the floor nor the acceptance of it", () => {
      const update = MsgUpdateParams.pack({ authority: authority.address, gasPriceFloor: '0.01stake' });
      run(authority, [
        grant(authority, bob, generic(MsgUpdateParams)),
        MsgProposeAuthority.pack({ authority: authority.address, successor: carol.address }),
      ]);
      expect(run(carol, exec(carol, MsgAcceptAuthority.pack({ successor: carol.address }))).log).to.match(
        /itself/,
      );
      expect([outcome(bob, exec(bob, update)), outcome(bob, exec(bob, update))]).to.deep.equal([
        'ok',
        'INSUFFICIENT_FEE',
      ]);
    });
  });

  it('wait while the module whose account gave them is paused', () => {
    const code =
      'export default { execute: { give(ctx, [label, all]) { ctx.accounts.get(label).submit(all); } } };';
    chain = chains.start({ genesis: { modules: { transfer: false, deploy: [{ name: 'a', code }] } } });
    const rule = (type) => outcome(authority, type.pack({ sender: authority.address, module: 'a' }));
    for (const label of [undefined, 'purse']) {
      const granter = {
        address: new Addresses('cosmos').encode(label ? derivedAddress('a', label) : moduleAddress('a')),
      };
      const args = encodeValue([
        label,
        [grant(granter, bob, generic(MsgSend)), allow(granter, bob, BasicAllowance.pack({}))],
      ]);
      run(alice, [
        send(alice, granter, 100),
        MsgExecute.pack({ sender: alice.address, module: 'a', method: 'give', args }),
      ]);
      const useBoth = () => [
        outcome(bob, exec(bob, send(granter, bob, 1))),
        outcome(bob, send(bob, alice, 1), { fee: stake(1), granter: granter.address }),
      ];
      expect([rule(MsgPause), ...useBoth()]).to.eql(['ok', 'MODULE_PAUSED', 'MODULE_PAUSED']);
      expect([rule(MsgResume), ...useBoth()]).to.eql(['ok', 'ok', 'ok']);
      expect(chain.balance(granter)).to.equal(98n);
    }
  });

  it('are listed by either party, and survive an export', () => {
    const basic = BasicAllowance.pack({ expiration: atHeight(30) });
    run(
      alice,
      [bob, carol].flatMap((to) => [
        grant(alice, to, generic(MsgSend), atHeight(30)),
        allow(alice, to, basic),
      ]),
    );
    run(bob, [
      grant(bob, carol, generic(MsgSend)),
      grant(bob, carol, generic(MsgUpdateParams)),
      allow(bob, carol, basic),
    ]);
    const { genesis } = chain.application.exportGenesis();
    chain = chains.open({}, 'test-2');
    chain.init(genesis, { initialHeight: 20n, time: atHeight(19) });
    chain.block();

    const granters = (list) => list.map(({ granter }) => granter);
    const [a, b, c] = [alice, bob, carol].map(({ address }) => address);
    expect(granters(askFees('Allowances', { grantee: c }).allowances)).to.have.members([a, b]);
    expect(
      askFees('AllowancesByGranter', { granter: a }).allowances.map(({ grantee }) => grantee),
    ).to.have.members([b, c]);
    expect(granters(askAuthz('GranteeGrants', { grantee: c }).grants)).to.have.members([a, b, b]);
    const first = askAuthz('GranterGrants', { granter: a, pagination: { limit: 1n } });
    const second = askAuthz('GranterGrants', { granter: a, pagination: { key: first.pagination.nextKey } });
    expect([...first.grants, ...second.grants].map(({ grantee }) => grantee)).to.have.members([b, c]);
    expect(askAuthz('Grants', { granter: b, grantee: c }).grants).to.have.length(2);
    const one = { granter: a, grantee: c, msgTypeUrl: MsgSend.typeUrl };
    expect(askAuthz('Grants', one).grants[0].expiration.seconds).to.equal(START + 30n);
    expect(outcome(carol, exec(carol, send(alice, carol, 1)), { granter: a, fee: stake(1) })).to.equal('ok');
    chain.block([], { time: atHeight(31) });
    expectFailure(() => askAuthz('Grants', one), 'AUTHORIZATION_NOT_FOUND', /code = NotFound/);
    expect([stored('feegrant/'), stored('authz/')]).to.deep.equal([0, 4]);
  });

  it('are pruned a few in each block, and are of no use while they wait', () => {
    const others = Array.from({ length: GRANT_LIMITS.prunedInBlock }, (_, index) => ({
      address: new Addresses('cosmos').encode(Buffer.alloc(20, index)),
    }));
    const grants = others.map((to) => grant(alice, to, generic(MsgSend), atHeight(3)));
    const last = grant(alice, bob, generic(MsgSend), { ...atHeight(3), nanos: 1 });
    expect(outcome(alice, [...grants, last], { gasLimit: 10_000_000n })).to.equal('ok');
    chain.block();
    expect(outcome(bob, exec(bob, send(alice, bob, 1)))).to.equal('AUTHORIZATION_EXPIRED');
    expect([
      stored('authz/given/'),
      askAuthz('GranteeGrants', { grantee: bob.address }).grants,
    ]).to.deep.equal([1, []]);
    chain.block();
    expect(stored('authz/')).to.equal(0);
  });
});
