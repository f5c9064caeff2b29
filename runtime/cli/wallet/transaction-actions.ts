// Any transaction and any query.
import { fail, quote } from '../../codec/errors.ts';
import { parseJson, valueToJson } from '../../codec/json.ts';
import { fromJson, toJson } from '../../codec/protobuf-json.ts';
import type { Any } from '../../codec/schemas/base.ts';
import { MsgExecute } from '../../codec/schemas/module.ts';
import { Tx } from '../../codec/schemas/tx.ts';
import { decodeValue } from '../../codec/values.ts';
import { METHODS, type Method } from '../../node/services/methods.ts';
import { asUsage, print, printJson, printTable, UsageError } from '../output.ts';
import { withProgress } from '../progress.ts';
import { deliver, hashOf, report } from './delivery.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { reviewLines } from './review.ts';
import { connect, transact } from './session.ts';
import { readJsonFile, readTransaction, toMessages, writeDocument } from './transaction-files.ts';

/** A module's result is shown as `execute` shows it, and not as its MessagePack. */
function describeResponses(messages: readonly Any[], responses: unknown[]): string {
  const shown = responses.map((response, index) =>
    messages[index]?.typeUrl === MsgExecute.typeUrl
      ? { result: decodeValue((response as { result: Uint8Array }).result) }
      : response,
  );
  return `responses: ${JSON.stringify(valueToJson(shown))}`;
}

export function submit(files: readonly string[], flags: SigningFlags): Promise<void> {
  const messages = files.flatMap((file) => readJsonFile(file, toMessages));
  return transact(
    flags,
    (client, options) => client.submit(messages, options),
    (responses) => describeResponses(messages, responses),
  );
}

export async function broadcast(path: string, flags: NodeFlags): Promise<void> {
  const transaction = readTransaction(path);
  if (transaction.signatures.length === 0)
    throw new UsageError(`${path} is not signed; see portcullis tx sign`);
  const receipt = await withProgress('Sending the transaction and waiting for its block', async () => {
    const { connection } = await connect(flags);
    return deliver(connection, transaction, flags).catch(async (refusal: unknown) => {
      // Any member of a multisig may have sent it, and a refusal would invite them to sign another.
      const earlier = await connection.find(hashOf(transaction)).catch(() => undefined);
      if (earlier === undefined) throw refusal;
      return { ...earlier.receipt, wasInBlock: true };
    });
  });
  if ('wasInBlock' in receipt && !flags.json) print('it is in a block already, and does not run again');
  report(receipt, (responses) => describeResponses(transaction.body.messages, responses), flags);
}

export function inspect(path: string, flags: { json?: boolean }): void {
  const transaction = readTransaction(path);
  const { body, authInfo, signatures } = transaction;
  const hash = signatures.length > 0 ? hashOf(transaction) : undefined;
  if (flags.json) return printJson({ ok: true, hash, tx: toJson(Tx, transaction) });
  print(reviewLines(body, authInfo.fee).join('\n'));
  print(hash ? `signers: ${signatures.length}, not verified\nhash: ${hash}` : 'not signed');
}

export async function show(given: string, flags: NodeFlags): Promise<void> {
  const hash = given.replace(/^0x/, '').toUpperCase();
  if (!/^[\dA-F]{64}$/.test(hash))
    throw new UsageError(`a transaction's hash is 64 hexadecimal digits, and not ${quote(given)}`);
  const { connection } = await connect(flags);
  const { receipt, bytes } =
    (await connection.find(hash)) ??
    fail('NOT_FOUND', `transaction ${hash} is in no block that this node has indexed`);
  const transaction = Tx.decode(bytes);
  if (!flags.json && transaction.body)
    print(reviewLines(transaction.body, transaction.authInfo?.fee).join('\n'));
  const whole = { ...receipt, tx: toJson(Tx, transaction, { isLenient: true }) };
  report(whole, (responses) => describeResponses(transaction.body?.messages ?? [], responses), flags);
}

/** This one changes the chain, which `tx broadcast` is for. */
const QUERIES = METHODS.filter(({ name }) => name !== 'BroadcastTx');

function findMethod(given: string): Method {
  const path = given.replace(/^\/?/, '/');
  const method = QUERIES.find((each) => each.path === path);
  if (method !== undefined) return method;
  throw new UsageError(`there is no query ${quote(given)}; portcullis ask lists them`);
}

export async function ask(
  name: string | undefined,
  given = '{}',
  flags: NodeFlags & { height?: bigint },
): Promise<void> {
  if (name === undefined) {
    const queries = QUERIES.map(({ path, request }) => ({
      method: path.slice(1),
      fields: request.fields.map((field) => field.name),
    }));
    if (flags.json) return printJson({ ok: true, queries });
    return printTable(queries.map(({ method, fields }) => [method, fields.join(' ')]));
  }
  const method = findMethod(name);
  const read = (json: unknown): never => fromJson(method.request, json) as never;
  const value = given.startsWith('@')
    ? readJsonFile(given.slice(1), read)
    : asUsage(() => read(parseJson(given, 'the request')));
  const { connection } = await connect(flags);
  const answer = toJson(method.response, await connection.query(method, value, flags.height), {
    isLenient: true,
  });
  writeDocument(flags.json ? { ok: true, response: answer } : answer, flags);
}
