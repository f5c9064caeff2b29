// The methods that reach the application, the mempool and the index.
import { setImmediate } from 'node:timers/promises';
import { toBase64, toHex, upperHex } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import { ExecTxResult, type TxResult } from '../../codec/schemas/abci.ts';
import type { ExecutedBlock } from '../engine/block-store.ts';
import type { Engine } from '../engine/engine.ts';
import type { Kind, Place } from '../engine/keys.ts';
import { search } from '../engine/search.ts';
import { parseQuery } from '../events/query.ts';
import { Allowance, NODE_LIMITS, Unavailable } from '../limits.ts';
import { sourcesFor, type Sources } from '../running.ts';
import { answerAbciQuery } from '../services/answer.ts';
import { base64OrNull, blockJson, inclusionJson, queryJson, resultJson, transactionJson } from './json.ts';
import { method, type Methods, type Parameters } from './parameters.ts';

/** Settles when a transaction is in a block, is dropped, or has waited too long. */
function awaitCommit(engine: Engine, hash: Uint8Array): Promise<TxResult> {
  return new Promise((resolve, reject) => {
    const finish = (outcome: TxResult | string): void => {
      clearTimeout(timer);
      engine.off('block', look).off('evicted', onEvicted);
      if (typeof outcome === 'string') reject(new Unavailable(outcome));
      else resolve(outcome);
    };
    const look = (): void => {
      const place = engine.store.find('tx', hash);
      if (place !== undefined && place.height <= engine.height)
        finish(engine.store.transaction(place) as TxResult);
    };
    const onEvicted = (evicted: string, reason: string): void =>
      void (evicted === toHex(hash) && finish(`the transaction was dropped: ${reason}`));
    const timer = setTimeout(
      finish,
      NODE_LIMITS.commitWaitMilliseconds,
      'timed out waiting for tx to be included in a block',
    ).unref();
    engine.on('block', look).on('evicted', onEvicted);
    look();
  });
}

export function transactionMethods(engine: Engine, sources: Sources): Methods {
  const { store } = engine;
  const waiters = new Allowance(
    NODE_LIMITS.commitWaiters,
    'too many calls are waiting for a block; use broadcast_tx_sync',
  );
  const searches = new Allowance(NODE_LIMITS.searchesAtOnce, 'too many searches are running; try again');
  engine.setMaxListeners(2 * NODE_LIMITS.commitWaiters);

  const broadcast = method('tx', async (parameters) => {
    const transaction = parameters.bytes('tx', 'base64');
    const { code, data, log, codespace } = await engine.submit(transaction);
    return { code, data: upperHex(data), log, codespace, hash: upperHex(sha256(transaction)) };
  });

  function mempoolJson(txs: string[] | null): object {
    const { size, bytes } = engine.mempool;
    return { n_txs: String(txs?.length ?? size), total: String(size), total_bytes: String(bytes), txs };
  }

  /** For one request, whose transactions may share a block. Gives undefined for one that has been pruned. */
  function transactionReader(parameters: Parameters): (place: Place) => object | undefined {
    const hashes = new Map<number, Uint8Array[]>();
    return (place) => {
      const found = store.transaction(place);
      if (found === undefined || !parameters.flag('prove')) return found && transactionJson(found);
      const ofBlock =
        hashes.get(place.height) ??
        (store.block(place.height) as ExecutedBlock).transactions.map(({ tx }) => sha256(tx));
      hashes.set(place.height, ofBlock);
      return { ...transactionJson(found), proof: inclusionJson(found, ofBlock) };
    };
  }

  /** `read` gives undefined for what has been pruned since the search. */
  async function searchPage(
    kind: Kind,
    parameters: Parameters,
    usualOrder: string,
    read: (place: Place) => object | undefined,
  ): Promise<[object[], string]> {
    const order = parameters.text('order_by') || usualOrder;
    if (order !== 'asc' && order !== 'desc')
      fail('INVALID_REQUEST', `order_by must be asc or desc, not ${quote(order)}`);
    const conditions = parseQuery(parameters.text('query'));
    const places = await search(store, kind, conditions, engine.height);
    const size = new Allowance(NODE_LIMITS.responseBytes, 'this page is too large; lower per_page');
    const items: object[] = [];
    for (const place of parameters.page(order === 'asc' ? places : places.reverse())) {
      const item = read(place);
      size.take(JSON.stringify(item ?? '').length);
      if (item !== undefined) items.push(item);
      // An item can be a whole block, or a proof over one.
      await setImmediate();
    }
    return [items, String(places.length)];
  }

  return {
    abci_info: method('', async () => {
      const { data, version, appVersion, lastBlockHeight, lastBlockAppHash } =
        await engine.application.queries.call('info', {});
      return {
        response: {
          data,
          version,
          app_version: String(appVersion),
          last_block_height: String(lastBlockHeight),
          last_block_app_hash: base64OrNull(lastBlockAppHash),
        },
      };
    }),
    abci_query: method('path data height prove', async (parameters, client) => {
      const request = {
        path: parameters.text('path').toWellFormed(),
        data: parameters.bytes('data', 'hex'),
        prove: parameters.flag('prove'),
        height: BigInt(parameters.integer('height') ?? 0),
      };
      const application: Sources['application'] = () => ({
        query: (asked) => client.spend(() => sources.application().query(asked)),
      });
      // The dispatcher has counted this request, but not those to the engine that it leads to.
      const { transport } = sourcesFor(client, sources);
      return { response: queryJson(await answerAbciQuery({ application, transport }, request)) };
    }),
    broadcast_tx_async: broadcast,
    broadcast_tx_sync: broadcast,
    broadcast_tx_commit: method('tx', (parameters) =>
      waiters.during(1, async () => {
        const transaction = parameters.bytes('tx', 'base64');
        const [hash, checked] = [sha256(transaction), await engine.submit(transaction)];
        const { height, result } =
          checked.code === 0
            ? await awaitCommit(engine, hash)
            : { height: 0n, result: ExecTxResult.create() };
        return {
          check_tx: resultJson(checked),
          tx_result: resultJson(result),
          hash: upperHex(hash),
          height: String(height),
        };
      }),
    ),
    num_unconfirmed_txs: method('', () => mempoolJson(null)),
    unconfirmed_txs: method('limit', (parameters) =>
      mempoolJson(
        engine.mempool
          .reap({ count: parameters.pageSize('limit'), bytes: NODE_LIMITS.responseBytes / 2 })
          .map(toBase64),
      ),
    ),
    tx: method('hash prove', (parameters) => {
      const hash = parameters.bytes('hash', 'base64');
      const place = store.find('tx', hash);
      if (place === undefined || place.height > engine.height)
        fail('NOT_FOUND', `tx (${upperHex(hash.subarray(0, 32))}) not found`);
      return transactionReader(parameters)(place);
    }),
    tx_search: method('query prove page per_page order_by', async (parameters) => {
      const [txs, total] = await searches.during(1, () =>
        searchPage('tx', parameters, 'asc', transactionReader(parameters)),
      );
      return { txs, total_count: total };
    }),
    block_search: method('query page per_page order_by', async (parameters) => {
      const [blocks, total] = await searches.during(1, () =>
        searchPage(
          'block',
          parameters,
          'desc',
          ({ height }) => store.record(height) && blockJson(store.block(height) as ExecutedBlock),
        ),
      );
      return { blocks, total_count: total };
    }),
  };
}
