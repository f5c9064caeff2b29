// The public API as it is now, and as the snapshot has it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestChain } from 'portcullis/testing';
import { errors } from '../../runtime/codec/errors.ts';
import { HANDLE_KINDS, Operation } from '../../sdk/contract/protocol.ts';
import { argumentsOf, listCommands } from '../support/commands.js';
import { factsOfExports } from './types.js';

export const SNAPSHOT = join(import.meta.dirname, 'snapshot.txt');
/** That release's own snapshot. Nothing renews it. */
export const FIRST_RELEASE = join(import.meta.dirname, 'release-0.1.0.txt');
const SCHEMAS = join(import.meta.dirname, '..', '..', 'runtime', 'codec', 'schemas');

/** The name of an argument or of an option's value is only help, and may change. */
const shapeOf = (usage) => usage.replace(/[\w-]+(?=(\.\.\.)?[>\]])/g, 'value');

function factsOfCommands() {
  return [...listCommands()].flatMap(([name, command]) => {
    const parts = shapeOf(argumentsOf(command)).split(' ').filter(Boolean);
    return [
      `command ${name} needs: ${parts.filter((part) => part.startsWith('<')).length} arguments`,
      ...parts.map((part, index) => `command ${name} (${index}): ${part}`),
      // An option that takes several values takes one too.
      ...command.options
        .flatMap(({ flags }) => [...new Set([flags.replace('...', ''), flags])])
        .map((flags) => `command ${name} ${shapeOf(flags)}`),
      ...command.options
        .filter(({ envVar }) => envVar)
        .map(({ long, envVar }) => `command ${name} ${long}: $${envVar}`),
    ];
  });
}

async function listSchemas() {
  const files = await Promise.all(readdirSync(SCHEMAS).map((name) => import(join(SCHEMAS, name))));
  return files.flatMap(Object.values).filter((exported) => exported.typeUrl !== undefined);
}

async function factsOfRoutes(schemas) {
  const chain = await TestChain.create({ genesis: { modules: { transfer: false } } });
  const { application } = chain;
  const isRouted = ({ typeUrl }) => {
    try {
      return application.machine.router.messageRoute(typeUrl) !== undefined;
    } catch {
      return false;
    }
  };
  const facts = [
    ...schemas.filter(isRouted).map(({ typeUrl }) => `message ${typeUrl}`),
    ...application.queryPaths.map((path) => `query ${path}`),
  ];
  await chain.close();
  return facts;
}

/** Only this chain's own messages. Those of Cosmos and IBC are tested against their makers' bytes. */
function factsOfFields(schemas) {
  const own = new Set(schemas.filter(({ name }) => /^portcullis\..*\.(Msg|Query)\w+$/.test(name)));
  const facts = [];
  for (const message of own) {
    for (const { name, number, type, label = '', enumeration } of message.fields) {
      const place = `field ${message.name}.${name}`;
      facts.push(`${place}: ${number} ${type.name ?? type} ${label}`.trim());
      for (const [key, value] of Object.entries(enumeration?.values ?? {}))
        facts.push(`${place}: ${key} is ${value}`);
      if (type.name?.startsWith('portcullis.')) own.add(type);
    }
  }
  return facts;
}

export async function currentFacts() {
  const schemas = await listSchemas();
  const facts = [
    ...factsOfExports(),
    ...factsOfCommands(),
    ...(await factsOfRoutes(schemas)),
    ...factsOfFields(schemas),
    ...Object.values(errors).map(({ code, codespace, number }) => `error ${codespace} ${number}: ${code}`),
    ...Object.entries(Operation).map(([name, number]) => `host call ${name}: ${number}`),
    ...HANDLE_KINDS.map((kind, number) => `handle kind ${kind}: ${number}`),
  ];
  return [...new Set(facts)].sort();
}

export function promisedFacts(path = SNAPSHOT) {
  return readFileSync(path, 'utf8').split(/\r?\n/).filter(Boolean);
}

export function brokenPromises(promised, current) {
  return [...new Set(promised).difference(new Set(current))];
}
