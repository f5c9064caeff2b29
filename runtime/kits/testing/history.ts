import { attributeOf, type History } from '../../node/remote/history.ts';
import type { TestChain } from './test-chain.ts';

/** A test chain's events, searched as a node's indexes would be. */
export function historyOf(chain: TestChain): History {
  return {
    chainId: chain.chainId,
    read: (store, key) => chain.read(store, key),
    async *search(type, attributes) {
      const wanted = Object.entries(attributes);
      for (const event of chain.events) {
        if (event.type !== type || wanted.some(([name, value]) => attributeOf(event, name) !== value))
          continue;
        const { height } = event;
        const ofBlock = (each: typeof event): boolean => each.height === height && !chain.resultOf(each);
        yield chain.resultOf(event) ?? { height, events: chain.events.filter(ofBlock), log: '' };
      }
    },
  };
}
