import { Context, Scope } from '../../runtime/store/context.ts';
import { GasMeter } from '../../runtime/store/gas.ts';
import { MultiStore } from '../../runtime/store/multistore.ts';

const STORES = ['acc', 'bank', 'capability', 'ibc', 'module', 'moduledata', 'params', 'upgrade'];
const CACHE_BYTES = 1024 * 1024;

/** A context on the working state of a temporary store, whose files are gone as soon as it opens. */
export function createContext({
  chainId = 'test-1',
  height = 1n,
  time = 1_700_000_000_000_000_000n,
  gasLimit = 1e12,
  stores = STORES,
} = {}) {
  const multistore = MultiStore.open({ stores, cacheBytes: CACHE_BYTES });
  const scope = new Scope({ chainId, height: BigInt(height), time });
  return { context: new Context(scope, multistore.working(), new GasMeter(Number(gasLimit))), multistore };
}
