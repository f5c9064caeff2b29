// Our side of the rows that call a module.
import { TestChain } from 'portcullis/testing';
import { decodeValue, encodeValue } from '../../../runtime/codec/values.ts';
import { Context, Scope } from '../../../runtime/store/context.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { repeating } from '../measure.js';
import { fixturePath } from './fixtures.js';

const GAS_LIMIT = 50_000_000;

/**
 * All that a MsgExecute does after its signature and fee: the registry, a branch, the handle table, gas and a fresh
 * instance. The calls share one state, as those of a block do.
 */
export function executor(chain) {
  const { invoker } = chain.application.machine.extensions.services;
  const state = chain.application.scratchState();
  const block = { chainId: chain.chainId, height: chain.height, time: chain.time };
  return (module, method, argument) => {
    const args = encodeValue(argument);
    const call = { module, method, sender: chain.accounts[0].address, args, funds: [] };
    return () => {
      const context = new Context(new Scope(block), state, new GasMeter(GAS_LIMIT));
      return { value: decodeValue(invoker.execute(context, call)), context };
    };
  };
}

/** `call` is for a method of the fixture, on a chain of its own. */
export async function deployFixture({ fixture, method, argument, engine = 'jit' }, args) {
  const chain = await TestChain.create({ engine });
  await chain.deploy({ name: fixture, path: fixturePath(fixture), args });
  return { call: executor(chain)(fixture, method, argument), close: () => chain.close() };
}

export async function portcullis(work) {
  const { call, close } = await deployFixture(work);
  return { sample: repeating(() => call().value), close };
}
