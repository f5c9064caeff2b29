// Walks every command, so that a new one is held to the same rules.
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { createProgram } from '../../runtime/cli/program.ts';
import { argumentsOf, listCommands } from '../support/commands.js';
import { portcullis } from '../support/nodes.js';

const REFERENCE = readFileSync(new URL('../../docs/operators/commands.md', import.meta.url), 'utf8');
const flagsIn = (rows) =>
  Array.from(rows.matchAll(/^\| (`-.*?) \|/gm), ([, cell]) => cell.slice(1, -1).split('`, `')).flat();

/** The flags of a kind of shared options, such as `signing`, with those of the kinds that it includes. */
function sharedFlags(kind) {
  const [section] = new RegExp(`^### ${kind} options\n[^#]*(?:#\\w[^#]*)*`, 'im').exec(REFERENCE);
  const included = /^They include the (.+) options/m.exec(section)?.[1].split(' and ') ?? [];
  return [...flagsIn(section), ...included.flatMap(sharedFlags)];
}

/** The flags of each command, by its usage. Its row is in bold, and its options' rows follow. */
const DOCUMENTED = new Map(
  Array.from(
    REFERENCE.matchAll(/^\| \*\*`(.+?)`\*\* \|(?: ([a-z, ]+) \|)?.*\n((?:\| `-.*\n)*)/gm),
    ([, usage, kinds, rows]) => [
      usage,
      [...flagsIn(rows), ...(kinds?.split(', ') ?? []).flatMap(sharedFlags)],
    ],
  ),
);
const usageOf = ([name, command]) => `${name} ${argumentsOf(command)}`.trim();

/** Parses a command line without acting on it. Gives what was printed, and the command that would have run. */
function parse(words) {
  const outcome = { printed: '' };
  const write = (text) => (outcome.printed += text);
  const program = createProgram();
  for (const [name, command] of listCommands(program)) {
    for (let each = command; each !== null; each = each.parent)
      each.configureOutput({ writeOut: write, writeErr: write });
    command.action(() => void (outcome.ran = name));
  }
  try {
    program.parse(words, { from: 'user' });
  } catch (error) {
    outcome.error = error.code;
  }
  return outcome;
}

function examplesOf(name) {
  const [, examples = ''] = parse([...name.split(' '), '--help']).printed.split(/^Examples?:\n/m);
  const lines = Array.from(examples.matchAll(/^ {2}portcullis ([^<>\n]+)/gm), ([, line]) => line);
  return lines.map((line) => line.match(/'[^']*'|\S+/g));
}

describe('every command', () => {
  for (const [name, command] of listCommands()) {
    it(`${name} has examples that parse, takes --json, and refuses an unknown option`, () => {
      expect(command.description()).to.not.equal('');
      const examples = examplesOf(name);
      expect(examples).to.not.have.length(0);
      for (const words of examples) expect(parse([...words, '--json'])).to.eql({ printed: '', ran: name });
      expect(parse([...examples[0], '--jsno'])).to.include({ error: 'commander.unknownOption' });
    });

    it(`${name} is in the reference, with just its arguments and options`, () => {
      const listed = DOCUMENTED.get(usageOf([name, command])) ?? expect.fail('the reference has no such row');
      expect([...listed, '--json']).to.have.members(command.options.map(({ flags }) => flags));
    });
  }

  it('of the reference exists', () => {
    expect([...DOCUMENTED.keys()]).to.have.members(Array.from(listCommands(), usageOf));
  });

  it('exits with 2 for bad usage and 1 for a failure, and says which in JSON', async () => {
    const outcomes = await Promise.all([
      portcullis('keys', 'show', '--json'),
      portcullis('keys', 'delete', 'absent', '--json'),
      portcullis('keys', 'show', 'absent', '--keys', import.meta.dirname, '--json'),
    ]);
    expect(outcomes.map(({ status, stdout }) => [status, JSON.parse(stdout).error.code])).to.eql([
      [2, 'USAGE'],
      [2, 'USAGE'],
      [1, 'NOT_FOUND'],
    ]);
  });
});
