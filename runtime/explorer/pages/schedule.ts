// The calls that wait for their time, and those that ran in a block.
import { queries } from '../../codec/queries.ts';
import { formatTime } from '../../codec/time.ts';
import type { Answers } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Request } from '../request.ts';
import { clip } from '../text.ts';
import { traceOf } from '../traces.ts';
import { attributesOf } from '../history.ts';

export async function waitingCalls(chain: Chain, request: Request): Promise<Answers['waitingCalls']> {
  const page = await chain.query(queries.schedule.Calls, {
    module: request.required('module', 'module'),
    pagination: request.pagination(EXPLORER_LIMITS.rowsPerPage),
  });
  const calls = page.calls.map(({ id, at, method, gas, fee }) => ({
    id: String(id),
    time: formatTime(at),
    method,
    gas: String(gas),
    fee: fee.map(({ denom, amount }) => amount + denom).join(),
  }));
  return storePage(calls, page.pagination);
}

export async function scheduledRuns(chain: Chain, request: Request): Promise<Answers['scheduledRuns']> {
  const events = await chain.blockEvents(request.required('height', 'height'));
  const runs = events.filter(({ type }) => type === 'scheduled_call').map(attributesOf);
  return request.slice(runs, EXPLORER_LIMITS.rowsPerPage, (run) => ({
    module: run.module_name ?? '',
    method: run.method ?? '',
    gasUsed: run.gas_used ?? '0',
    failure: run.code,
    cause: clip(run.error ?? ''),
    trace: traceOf(run.info ?? ''),
  }));
}
