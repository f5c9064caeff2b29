import { valueToJson } from '../../codec/json.ts';
import { formatTime } from '../../codec/time.ts';
import type { ModuleClient, Receipt, TransactionOptions } from '../../kits/client/index.ts';
import type { FlowInfo, FlowOutcome, FlowSummary } from '../../kits/flows.ts';
import { readArgument, readWholeNumber } from '../arguments.ts';
import { print, printJson } from '../output.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { connect, transact } from './session.ts';

/** Also for a module's own words, so that they cannot add a line. */
const json = (value: unknown): string => JSON.stringify(valueToJson(value));
const stepText = (kind: string, label = ''): string =>
  `${json(kind).slice(1, -1)}${label && ` ${json(label)}`}`;

function summaryLine({ id, name, status, waitsFor, error }: FlowSummary): string {
  const wait =
    waitsFor && `for ${stepText(waitsFor.kind, waitsFor.label ?? waitsFor.packet ?? waitsFor.key)}`;
  const deadline = waitsFor?.deadline && `until ${formatTime(waitsFor.deadline)}`;
  const cause = error && `with ${error.code}: ${json(error.message)}`;
  return [id, json(name), status, wait, deadline, cause].filter(Boolean).join(' ');
}

export function formatFlow(flow: FlowInfo): string {
  const { sender, startHeight, endHeight, codeHash, steps, status, result } = flow;
  return [
    summaryLine(flow),
    `started by ${sender} at height ${startHeight}, on the code ${codeHash}`,
    ...steps.map(({ kind, label, height, outcome, value }, index) => {
      const end = [outcome !== 'value' && outcome, value !== undefined && json(value)].filter(Boolean);
      return `  ${index + 1}. ${stepText(kind, label)} at height ${height}: ${end.join(' ') || 'done'}`;
    }),
    ...(endHeight === undefined ? [] : [`ended at height ${endHeight}`]),
    ...(status === 'done' && result !== undefined ? [`result: ${json(result)}`] : []),
  ].join('\n');
}

export async function listFlows(module: string, flags: NodeFlags & { ended?: boolean }): Promise<void> {
  const flows = await (await connect(flags)).module(module).flows({ ended: flags.ended ?? false });
  if (flags.json) printJson({ ok: true, flows });
  else print(flows.map(summaryLine).join('\n') || `${module} has no such flows`);
}

export async function showFlow(module: string, text: string, flags: NodeFlags): Promise<void> {
  const id = readWholeNumber('the id', text);
  const flow = await (await connect(flags)).module(module).flow(id);
  if (flags.json) printJson({ ok: true, flow });
  else print(formatFlow(flow));
}

function send(
  module: string,
  text: string,
  flags: SigningFlags,
  work: (module: ModuleClient, id: bigint, options: TransactionOptions) => Promise<Receipt<FlowOutcome>>,
): Promise<void> {
  const id = readWholeNumber('the id', text);
  return transact(
    flags,
    (client, options) => work(client.module(module), id, options),
    ({ status }) => `flow ${id} of ${module} is now ${status}`,
  );
}

export function signalFlow(
  name: string,
  text: string,
  signal: string,
  given: string | undefined,
  flags: SigningFlags & { funds?: string },
): Promise<void> {
  const [value, { funds }] = [readArgument(given), flags];
  return send(name, text, flags, (module, id, options) =>
    module.signalFlow(id, signal, value, { ...options, funds }),
  );
}

export function retryFlow(name: string, text: string, flags: SigningFlags): Promise<void> {
  return send(name, text, flags, (module, id, options) => module.retryFlow(id, options));
}

export function cancelFlow(
  name: string,
  text: string,
  flags: SigningFlags & { force?: boolean },
): Promise<void> {
  const { force = false } = flags;
  return send(name, text, flags, (module, id, options) => module.cancelFlow(id, { ...options, force }));
}
