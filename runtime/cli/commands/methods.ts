import type { Command } from 'commander';
import type { MethodDescription, SchemaDescription } from '../../codec/methods.ts';
import { print, printJson } from '../output.ts';
import { asking, type NodeFlags } from '../wallet/options.ts';

/** A module's own text must not pass for a part of the listing. */
const word = (text: string): string => (/^[\w$./:-]+$/.test(text) ? text : JSON.stringify(text));

function notation(schema: SchemaDescription): string {
  const { min = '', max = '' } = schema as { min?: number | string; max?: number | string };
  const bounds = min === '' && max === '' ? '' : `(${min}..${max})`;
  switch (schema.type) {
    case 'oneOf':
      return schema.choices.map((choice) => JSON.stringify(choice)).join(' | ');
    case 'literal':
      return JSON.stringify(schema.value);
    case 'handle':
      return `handle<${schema.kind}>`;
    case 'coin':
      return schema.denoms === undefined ? 'coin' : `coin<${schema.denoms.map(word).join(' | ')}>`;
    case 'coins':
    case 'optional':
    case 'array':
      return `${schema.type === 'coins' ? 'array' : schema.type}<${notation(schema.item)}>${bounds}`;
    case 'record':
      return `record<${notation(schema.key)}, ${notation(schema.item)}>${bounds}`;
    case 'union':
      return schema.options.map(notation).join(' | ');
    case 'object':
      return `{ ${schema.fields.map((field) => `${word(field.name)}: ${notation(field.schema)}`).join(', ')} }`;
    default:
      return schema.type + bounds;
  }
}

export function formatMethod({ kind, name, schema, funds, fundsVary }: MethodDescription): string {
  const lines = [`${kind.padEnd(9)}${word(name)}${schema === null ? '' : ` ${notation(schema)}`}`];
  const denoms = funds === 'any' ? 'any funds' : funds.map(word).join(', ');
  if (denoms !== '' || fundsVary)
    lines.push(`takes ${denoms || 'no funds'}${fundsVary ? ' at present' : ''}`);
  return lines.join(`\n${' '.repeat(11)}`);
}

export function register(program: Command): void {
  const command = program
    .command('methods')
    .description("list a module's methods, with the argument and the funds that each takes")
    .argument('<module>');
  asking(command, 'portcullis methods transfer').action(async (name: string, flags: NodeFlags) => {
    const { connect } = await import('../wallet/session.ts');
    const methods = await (await connect(flags)).module(name).methods();
    if (flags.json) printJson({ ok: true, methods });
    else print(methods.map(formatMethod).join('\n') || `${name} has no methods.`);
  });
}
