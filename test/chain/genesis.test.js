import { expect } from 'chai';
import { STORE_NAMES } from '../../runtime/chain/stores.ts';
import { Params } from '../../runtime/codec/schemas/chain.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';
import { expectFailure } from '../support/errors.js';
import { alice, bob, codeOf, defaultGenesis, send, stake, useChains, validatorKey } from './support.js';

describe('a genesis', () => {
  const chains = useChains();
  const engineValidators = (power) => [{ pubKey: { ed25519: validatorKey(1) }, power }];

  it('may be empty if the engine names the validators', () => {
    const chain = chains.open();
    const response = chain.init('', {
      validators: engineValidators(3n),
      consensusParams: { block: { maxBytes: 1000n, maxGas: -1n } },
    });
    expect(response.validators.map(({ power }) => power)).to.eql([3n]);
    expect(response.consensusParams.block).to.eql({ maxBytes: 1000n, maxGas: 150_000_000n });
    expect(response.appHash).to.have.length(32);
  });

  it('takes the block gas from the engine if that has one', () => {
    const consensusParams = { block: { maxBytes: 1000n, maxGas: 200_000n } };
    const chain = chains.open();
    expectFailure(
      () => chain.init({ ...defaultGenesis(), maxBlockGas: 300_000 }, { consensusParams }),
      'INVALID_ARGUMENT',
      /genesis\.maxBlockGas: it differs/,
    );
    expect(chain.init(defaultGenesis(), { consensusParams }).consensusParams.block.maxGas).to.equal(200_000n);
  });

  it('keeps every digit of a bare JSON number', () => {
    const chain = chains.open();
    chain.init(JSON.stringify(defaultGenesis()).replace('"1000000"', '9007199254740993'));
    chain.block();
    expect(chain.balance(alice)).to.equal(9007199254740993n);
  });

  it('sets the address prefix and the first height', () => {
    const [from, to] = ['alice', 'bob'].map((name) => testAccount(name, 'port'));
    const chain = chains.open();
    const accounts = [{ address: from.address, balances: stake(5) }];
    chain.init(
      { ...defaultGenesis(), addressPrefix: 'port', authority: from.address, accounts },
      { initialHeight: 500n },
    );
    chain.block();
    expect(codeOf(chain.deliver(chain.sign(send(from, to, 1), { by: [from] })))).to.equal('ok');
    expect(codeOf(chain.deliver(chain.sign(send(from, bob, 1), { by: [from] })))).to.equal('INVALID_ADDRESS');
    expect(chain.application.info().lastBlockHeight).to.equal(502n);
  });

  it('may be given again until a block is committed, and not after', () => {
    const chain = chains.open();
    const { appHash } = chain.init();
    chain.finalize([]);
    expect(chain.application.info().lastBlockHeight).to.equal(0n);
    expect(chain.init().appHash).to.eql(appHash);
    chain.block();
    expectFailure(() => chain.init(), 'INVALID_REQUEST');
    expect(chain.balance(alice)).to.equal(1_000_000n);
  });

  it('with a mistake is refused, with the name of the field', () => {
    const chain = chains.open();
    const account = (extra) => ({ accounts: [{ address: alice.address, ...extra }] });
    const half = stake(2n ** 255n);
    for (const [change, code, message, request] of [
      [{ acounts: [] }, 'INVALID_ARGUMENT', /acounts/],
      [account({ balance: [] }), 'INVALID_ARGUMENT', /accounts\[0\].*"balance"/],
      [
        account({ balances: [{ denom: 'stake', amount: 1.5 }] }),
        'INVALID_ARGUMENT',
        /accounts\[0\]\.balances\[0\]\.amount: must be a whole number/,
      ],
      [
        account({ balances: [{ denom: 's', amount: 1 }] }),
        'INVALID_COINS',
        /accounts\[0\]: "s" is not a denomination/,
      ],
      [account({ balances: [...stake(1), ...stake(1)] }), 'INVALID_COINS', /accounts\[0\]: .* twice/],
      [account({ publicKey: Buffer.alloc(33, 2).toString('base64') }), 'INVALID_PUBLIC_KEY', /accounts\[0\]/],
      [
        { accounts: [alice, alice].map(({ address }) => ({ address })) },
        'INVALID_ARGUMENT',
        /accounts\[1\]: .* twice/,
      ],
      [
        { accounts: [alice, bob].map(({ address }) => ({ address, balances: half })) },
        'INVALID_COINS',
        /accounts\[1\]: .*2\^256-1/,
      ],
      [{ authority: 'me' }, 'INVALID_ADDRESS', /genesis\.authority/],
      [{ addressPrefix: 'Cosmos' }, 'INVALID_ARGUMENT', /genesis\.addressPrefix/],
      [{ validators: [] }, 'INVALID_REQUEST', /genesis\.validators: .*at least one/],
      [{}, 'INVALID_ARGUMENT', /genesis\.validators: they differ/, { validators: engineValidators(11n) }],
      [{}, 'INVALID_ARGUMENT', /genesis time/, { time: { seconds: -1n } }],
      [{ format: 3, novelty: true }, 'NOT_SUPPORTED', /format 3.*upgrade/],
    ]) {
      expectFailure(() => chain.init({ ...defaultGenesis(), ...change }, request), code, message);
    }
    expectFailure(() => chain.init('{'), 'INVALID_ENCODING', /genesis is not valid JSON/);
    expect(chain.init().appHash).to.eql(chains.open().init().appHash);
  });
});

describe('a state of a later format', () => {
  const chains = useChains();

  it('is refused', async () => {
    const directory = chains.directory();
    const store = MultiStore.open({ directory, stores: STORE_NAMES });
    store
      .working()
      .store('params')
      .set('chain/params', Params.encode({ format: 3 }));
    store.commit();
    await store.close();
    expectFailure(() => chains.open({ directory }), 'NOT_SUPPORTED', /format 3.*upgrade/);
  });
});
