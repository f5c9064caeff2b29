// The explorer on a test chain, through an index that this file keeps.
import { toBase64 } from '../../runtime/codec/bytes.ts';
import { formatTime } from '../../runtime/codec/time.ts';
import { Chain } from '../../runtime/explorer/chain.ts';
import { Request } from '../../runtime/explorer/request.ts';
import { flattenEvents, matches } from '../../runtime/node/events/attributes.ts';
import { parseQuery } from '../../runtime/node/events/query.ts';

/** Gives a function that asks for a page. It knows the transactions from now on. */
export function explore(chain) {
  const { application } = chain;
  const [index, finalize] = [[], application.finalizeBlock.bind(application)];
  application.finalizeBlock = (block) => {
    const response = finalize(block);
    const height = String(block.height);
    response.txResults.forEach((result, place) =>
      index.push({ hash: `${height}.${place}`, height, tx: toBase64(block.txs[place]), tx_result: result }),
    );
    return response;
  };
  class Indexed extends Chain {
    status = async () => ({ height: String(chain.height), time: formatTime(chain.time), earliest: Infinity });
    async search(conditions, order, page, size) {
      const query = parseQuery(conditions.join(' AND '));
      const all = index.filter(({ height, tx_result }) =>
        matches(query, flattenEvents(tx_result.events, { 'tx.height': height })),
      );
      if (order === 'desc') all.reverse();
      return { found: all.slice((page - 1) * size, page * size), total: all.length };
    }
  }
  const sources = {
    application: () => ({ query: async (request) => application.query({ prove: false, ...request }) }),
  };
  return (route, parameters = {}) =>
    route(new Indexed(sources), new Request(new URLSearchParams(parameters)));
}
