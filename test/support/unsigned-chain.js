import { createMachine } from '../../runtime/chain/machine.ts';
import { writeParams } from '../../runtime/chain/params/params.ts';
import { RELEASE_RULES } from '../../runtime/chain/params/rules.ts';
import { STORE_NAMES } from '../../runtime/chain/stores.ts';
import { toHex } from '../../runtime/codec/bytes.ts';
import { Params } from '../../runtime/codec/schemas/chain.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { Context, Scope } from '../../runtime/store/context.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';

/** The chain's real handlers and genesis modules, for messages whose signers' keys we do not have. */
export class UnsignedChain {
  #store = MultiStore.open({ stores: STORE_NAMES });

  constructor(chainId) {
    this.block = { chainId, height: 1n, time: 1n };
    const params = Params.create({
      ...RELEASE_RULES,
      chainId,
      addressPrefix: 'cosmos',
      denom: 'stake',
      authority: testAccount('authority').address,
    });
    writeParams(this.context(), params);
    this.machine = createMachine(params, {});
    this.machine.extensions.initGenesis(this.context());
  }

  context() {
    return new Context(new Scope(this.block), this.#store.working(), new GasMeter(50_000_000));
  }

  /** Runs one message, given as an Any, and returns its events. */
  run(message) {
    const { router } = this.machine;
    const context = this.context();
    router.handle(context, router.decode(message));
    return context.events;
  }

  balance(address, denom) {
    return this.machine.bank.balance(this.context(), this.machine.addresses.decode(address), denom);
  }

  stateHash() {
    return toHex(this.#store.hash());
  }

  close() {
    this.machine.extensions.close();
    return this.#store.close();
  }
}
