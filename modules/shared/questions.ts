// What `flow.remote` and `flow.query` ask of the module that sends their packet, and how it answers them.
import { schema, storedMap, type Context, type Packet, type ParsedAck, type Schema } from 'portcullis/sdk';
import { decodeProtobuf, encodeProtobuf } from 'portcullis/sdk/remote';
import { decodeResponses, encodeTx, MAX_MESSAGES } from './cosmos-tx.ts';

const QUERY_SAFE = '/ibc.applications.interchain_accounts.host.v1.MsgModuleQuerySafe';
const QUERIES = {
  signer: [1, 'string'],
  requests: [2, { path: [1, 'string'], data: [2, 'bytes'] }, 'repeated'],
} as const;
const ANSWERS = { height: [1, 'uint64'], responses: [2, 'bytes', 'repeated'] } as const;

/** With the rest of an answer, this fits a step of a flow. */
const MAX_RESULT_BYTES = 60 * 1024;
const MAX_ERROR_LENGTH = 1000;

const someOf = <Item>(item: Schema<Item>) =>
  schema.optional(schema.array(item, { min: 1, max: MAX_MESSAGES }));

export const questionFields = () => ({
  messages: someOf(schema.object({ typeUrl: schema.string(), value: schema.bytes() })),
  queries: someOf(schema.object({ path: schema.string(), data: schema.bytes() })),
  timeout: schema.bigint({ min: 1n }),
});
type Question = ReturnType<ReturnType<typeof schema.object<ReturnType<typeof questionFields>>>>;

interface Asked {
  readonly module: string;
  readonly address: string;
  readonly isQuery: boolean;
  readonly count: number;
}

/** By `<channel>/<sequence>`, which is also what the flow waits for. */
const asked = storedMap<Asked>('asked');

export function askingModule({ caller }: Context): string {
  if (caller === undefined) throw new Error('only a module can be answered');
  return caller;
}

/** `send` gives the packet's channel and sequence. Gives the key of the answer. */
export function putQuestion(
  ctx: Context,
  address: string,
  { messages, queries }: Question,
  send: (tx: Uint8Array) => [channel: string, sequence: bigint],
): string {
  const module = askingModule(ctx);
  const list = queries ?? messages;
  if (list === undefined || (queries && messages)) throw new Error('give either messages or queries');
  const tx = messages ?? [
    { typeUrl: QUERY_SAFE, value: encodeProtobuf(QUERIES, { signer: address, requests: queries }) },
  ];
  const key = send(encodeTx(tx)).join('/');
  asked.set(ctx, key, { module, address, isQuery: queries !== undefined, count: list.length });
  return key;
}

function readResult({ isQuery, count }: Asked, result: Uint8Array): object {
  if (result.length > MAX_RESULT_BYTES) throw new Error(`they have over ${MAX_RESULT_BYTES} bytes`);
  const responses = decodeResponses(result);
  const read = isQuery ? decodeProtobuf(ANSWERS, responses[0] ?? new Uint8Array()) : { responses };
  if (read.responses.length !== count)
    throw new Error(`there are ${read.responses.length}, and not ${count}`);
  return read;
}

/** Whatever the other chain wrote, the flow is told, and messages that it says have run are never said to have failed. */
function outcomeOf(question: Asked, readAck: () => ParsedAck | undefined): object {
  try {
    const parsed = readAck() ?? { success: false, error: 'the ack is neither a result nor an error' };
    if (parsed.success) return { outcome: 'success', ...readResult(question, parsed.result) };
    return { outcome: 'error', error: parsed.error.slice(0, MAX_ERROR_LENGTH).toWellFormed() };
  } catch (error) {
    return { outcome: 'success', unreadable: (error as Error).message };
  }
}

/** Without `readAck`, the packet has timed out. That may throw for an ack that is a success and cannot be read. */
export function answerQuestion(ctx: Context, packet: Packet, readAck?: () => ParsedAck | undefined): void {
  const key = `${packet.sourceChannel}/${packet.sequence}`;
  const question = asked.get(ctx, key);
  if (question === undefined) return;
  asked.delete(ctx, key);
  const outcome = readAck === undefined ? { outcome: 'timeout' } : outcomeOf(question, readAck);
  ctx.answer(question.module, key, { ...outcome, address: question.address });
}
