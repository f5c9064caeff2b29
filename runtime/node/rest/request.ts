// Makes a method's request from a URL or a body, as grpc-gateway does.
import { fail } from '../../codec/errors.ts';
import { fieldsOf, fromJson } from '../../codec/protobuf-json.ts';
import type { Field, MessageType } from '../../codec/protobuf.ts';
import { NODE_LIMITS } from '../limits.ts';
import { parseBody } from './body.ts';
import { decodeComponent, type Match } from './routes.ts';

type Json = Record<string, unknown>;

/** Go's spellings. Python's clients send `True`. */
const FLAGS = new Map([
  ...['1', 't', 'T', 'true', 'True', 'TRUE'].map((text) => [text, true] as const),
  ...['0', 'f', 'F', 'false', 'False', 'FALSE'].map((text) => [text, false] as const),
]);

function splitList(text: string, separator: string): string[] {
  const items = text.split(separator, NODE_LIMITS.urlValues + 1);
  if (items.length > NODE_LIMITS.urlValues)
    fail('INVALID_REQUEST', `a URL has at most ${NODE_LIMITS.urlValues} values in a list`);
  return items;
}

/** What protobuf's JSON has for this text. Any mistake is left for its reader to name. */
function jsonOf({ type, enumeration }: Field, text: string): unknown {
  if (type === 'bool') return FLAGS.get(text) ?? text;
  // Tools paste `next_key` into a URL as it is, where a plus reads as a space.
  if (type === 'bytes') return text.replaceAll(' ', '+');
  return enumeration !== undefined && /^\d{1,9}$/.test(text) ? Number(text) : text;
}

function findField(type: MessageType<unknown>, name: string | undefined): [string, Field] | undefined {
  return [...fieldsOf(type)].find(([key, field]) => key === name || field.name === name);
}

/** A name that the request lacks is passed over, since tools send the parameters of several versions at once. */
function setField(json: Json, type: MessageType<unknown>, [name, ...inner]: string[], text: string): void {
  const [key, field] = findField(type, name) ?? [];
  if (key === undefined || field === undefined) return;
  if (inner.length > 0) {
    if (typeof field.type === 'string' || field.label === 'repeated' || typeof json[key] === 'string') return;
    setField((json[key] ??= {}) as Json, field.type, inner, text);
  } else if (field.label === 'repeated') ((json[key] ??= []) as unknown[]).push(jsonOf(field, text));
  // Explorers give a search's conditions one by one.
  else if (key === 'query' && key in json) json[key] = `${json[key] as string} AND ${text}`;
  // Of any other that is repeated, the first counts. ping.pub appends its own order and limit to a page's.
  else json[key] ??= jsonOf(field, text);
}

export function requestFromUrl({ method: { request }, fields }: Match, search: string): Uint8Array {
  const json: Json = {};
  for (const [name, text] of fields) {
    const isList = findField(request, name)?.[1].label === 'repeated';
    for (const item of isList ? splitList(text, ',') : [text]) setField(json, request, [name], item);
  }
  for (const parameter of splitList(search.replaceAll('+', ' '), '&')) {
    const [, name = '', text = ''] = /^([^=]*)=(.*)$/s.exec(parameter) ?? [];
    if (text === '' || fields.some(([inPath]) => inPath === name)) continue;
    setField(json, request, decodeComponent(name).split('.', 8), decodeComponent(text));
  }
  return request.encode(fromJson(request, json) as never);
}

export function requestFromBody({ method: { request } }: Match, body: Uint8Array): Uint8Array {
  return request.encode(fromJson(request, parseBody(body)) as never);
}
