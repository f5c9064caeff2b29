// A module's flows, and the steps of one.
import { unlessRefused } from '../../codec/errors.ts';
import { queries } from '../../codec/queries.ts';
import * as schemas from '../../codec/schemas/flow.ts';
import { formatTime } from '../../codec/time.ts';
import { decodeValue } from '../../codec/values.ts';
import type { Answers, Field, Flow, Link } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { FieldWriter } from '../fields.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Request } from '../request.ts';

function linkOf({ from, key, packet }: schemas.FlowWait): Link | undefined {
  // The transfer module answers under its packet's channel and sequence.
  const name = from === 'transfer' ? `transfer/${key}` : packet;
  const [, port, channel, sequence] = /^([^/]+)\/([^/]+)\/(\d+)$/.exec(name) ?? [];
  if (port && channel && sequence) return { page: 'packet', direction: 'sent', port, channel, sequence };
  return from === '' ? undefined : { page: 'module', name: from };
}

function describe({ id, name, status, sender, startHeight, wait, error }: schemas.Flow): Flow {
  return {
    id: String(id),
    name,
    status,
    sender,
    startHeight: String(startHeight),
    wait: wait && {
      kind: wait.kind,
      label: wait.label,
      source: wait.from === '' ? wait.packet : `${wait.from} ${wait.key}`,
      link: linkOf(wait),
      deadline: wait.deadline === 0n ? undefined : formatTime(wait.deadline),
    },
    error,
  };
}

export async function flows(chain: Chain, request: Request): Promise<Answers['flows']> {
  const page = await chain.query(queries.flow.Flows, {
    module: request.required('module', 'module'),
    ended: request.optional('ended', 'identifier') !== undefined,
    pagination: { ...request.pagination(EXPLORER_LIMITS.rowsPerPage), reverse: true },
  });
  return storePage(page.flows.map(describe), page.pagination);
}

export async function flow(chain: Chain, request: Request): Promise<Answers['flow']> {
  const answer = await chain.query(queries.flow.Flow, {
    module: request.required('module', 'module'),
    id: BigInt(request.required('id', 'sequence')),
  });
  const record = answer.flow as schemas.Flow;
  // One writer for all, so that the whole answer is bounded.
  const writer = new FieldWriter();
  const fieldsOf = (name: string, bytes: Uint8Array): Field[] => {
    const value = unlessRefused(() => decodeValue(bytes));
    return value === undefined ? [] : [writer.value(name, value)];
  };
  return {
    ...describe(record),
    codeHash: record.codeHash,
    endHeight: record.endHeight === 0n ? undefined : String(record.endHeight),
    funds: record.funds.map(({ denom, amount }) => `${amount} ${denom}`).join(', '),
    values: [...fieldsOf('argument', record.args), ...fieldsOf('result', record.result)],
    steps: record.steps.map(({ kind, label, height, outcome, value }) => ({
      kind,
      label,
      height: String(height),
      outcome,
      fields: fieldsOf(outcome === 'error' ? 'error' : 'result', value),
    })),
  };
}
