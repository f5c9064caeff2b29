// A definition's methods as plain data. The host trusts none of it, and gives it its final shape.
import { DESCRIPTION_LIMITS } from '../contract/description.ts';
import { TRANSFER_RECEIVED } from '../contract/protocol.ts';
import type { ModuleDefinition } from '../module.ts';
import { formOf } from '../schema-forms.ts';
import { context } from './context.ts';
import { callbacksOf } from './definition.ts';
import { fundsRuleOf } from './funds.ts';

type Table = Readonly<Record<string, unknown>>;

/** Schemas share their parts, so a few lines can make a tree of any size. */
function describeSchema(check: unknown, depth: number, room: { parts: number }): object {
  const form = depth <= DESCRIPTION_LIMITS.depth && room.parts > 0 ? formOf(check) : undefined;
  if (form === undefined) return { type: 'custom' };
  room.parts--;
  const { bounds, item, key, options, fields, ...rest } = form as Table;
  const inner = (part: unknown): object => describeSchema(part, depth + 1, room);
  const described: Record<string, unknown> = { ...rest, ...(bounds as object) };
  if (item) described.item = inner(item);
  if (key) described.key = inner(key);
  if (options) described.options = (options as unknown[]).map(inner);
  if (fields)
    described.fields = Object.entries(fields).map(([name, part]) => ({ name, schema: inner(part) }));
  return described;
}

function denomsNow(rule: (ctx: typeof context) => unknown): unknown {
  try {
    return rule(context);
  } catch {
    return [];
  }
}

/** Unless it `isFull`, it has no schemas and asks no rule, so that nothing in those can keep the names from being listed. */
export function describeMethods(definition: ModuleDefinition, isFull: boolean): object[] {
  const methods: object[] = [];
  const add = (kind: string, name: string, handler: { schema?: unknown }, isPaid: boolean): void => {
    const rule = isPaid ? fundsRuleOf(definition, name) : 'none';
    const fundsVary = typeof rule === 'function';
    const room = { parts: isFull ? DESCRIPTION_LIMITS.parts : 0 };
    const schema = handler.schema === undefined ? null : describeSchema(handler.schema, 1, room);
    methods.push({ kind, name, schema, funds: fundsVary ? isFull && denomsNow(rule) : rule, fundsVary });
  };
  const sections = definition as Readonly<Record<string, Table | undefined>>;
  for (const kind of ['execute', 'flow', 'query']) {
    for (const [name, handler] of Object.entries(sections[kind === 'flow' ? 'flows' : kind] ?? {}))
      if (typeof handler === 'function') add(kind, name, handler as object, kind !== 'query');
  }
  for (const name of ['init', 'migrate'])
    if (sections[name] !== undefined) add(name, name, sections[name], name === 'init');
  for (const name of callbacksOf(definition)) add('callback', name, {}, name === TRANSFER_RECEIVED);
  return methods;
}
