// A reader's process: queries and simulations on committed state, with isolates of its own. It is given no key.
import { StateReader } from '../../chain/reader.ts';
import { fromBase64, toBase64 } from '../../codec/bytes.ts';
import { ChainError, NodeFault } from '../../codec/errors.ts';
import { RELEASE } from '../../codec/release.ts';
import { RequestQuery, ResponseQuery } from '../../codec/schemas/abci.ts';
import { provideAssets } from '../../sandbox/assets.ts';
import { refusalOf } from '../abci/refusals.ts';
import { withTimeSpent } from '../abci/spent.ts';
import { reasonOf } from '../log.ts';
import type { Answer, Question, ReaderLaunch, ReaderOrder, ReaderReport } from './protocol.ts';

let reader: StateReader | undefined;
let fault: string | undefined;
let reportedSeconds = 0;

const secondsOf = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1e6;

function launch({ directory, settings, assets, release }: ReaderLaunch): ReaderReport {
  try {
    if (release !== RELEASE)
      throw new NodeFault(`release ${RELEASE} was installed over ${release}; restart the node`);
    provideAssets(assets);
    reader = new StateReader({ ...settings, directory, onFault: ({ message }) => (fault = message) });
    return { type: 'ready' };
  } catch (error) {
    return { type: 'failed', reason: reasonOf(error) };
  }
}

function respond({ message, news }: Question): Uint8Array | undefined {
  try {
    const response = (reader as StateReader).query(RequestQuery.decode(fromBase64(message)), news);
    return response && ResponseQuery.encode(response);
  } catch (error) {
    if (!(error instanceof ChainError)) fault = reasonOf(error);
    return ResponseQuery.encode(refusalOf('query', error)?.query as ResponseQuery);
  }
}

function answer(question: Question): Answer {
  fault = undefined;
  // By the clock, a client would also pay for the time in which this process gave way to blocks.
  const start = process.threadCpuUsage();
  const response = respond(question);
  const milliseconds = 1000 * secondsOf(process.threadCpuUsage(start));
  const processorSeconds = secondsOf(process.cpuUsage()) - reportedSeconds;
  reportedSeconds += processorSeconds;
  return {
    message: response && toBase64(withTimeSpent(response, milliseconds)),
    fault,
    residentBytes: process.memoryUsage.rss(),
    processorSeconds,
  };
}

process.on('message', (order: ReaderOrder) => {
  const report: ReaderReport =
    order.type === 'launch' ? launch(order.launch) : { type: 'answer', ...answer(order) };
  // This fails only when the parent has gone.
  process.send?.(report, () => {});
});
process.on('disconnect', () => void Promise.resolve(reader?.close()).finally(() => process.exit(0)));
// A terminal or a service manager signals the whole group, and the parent then ends this process.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
