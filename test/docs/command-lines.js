// The command lines that the docs show: reading them, and checking those that cannot be run.
import { createProgram } from '../../runtime/cli/program.ts';
import { readFile } from './pages.js';

const PROGRAM = createProgram();
const { scripts: SCRIPTS } = JSON.parse(readFile('package.json'));
/** Those that only a project from `portcullis new` has. */
const PROJECT_SCRIPTS = ['dev', 'check'];

/** Without comments, and with continued lines joined. */
export const linesOf = (text) =>
  text
    .replaceAll('\\\n', ' ')
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim())
    .filter((line) => line !== '');

export const wordsOf = (line) =>
  Array.from(line.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g), (match) => match[1] ?? match[2] ?? match[3]);

const flagsOf = (words) => words.filter((word) => /^--\w/.test(word));

function faultOfOwnCommand(words) {
  let command = PROGRAM;
  for (const word of words) {
    if (command.commands.length === 0 || word.startsWith('-')) break;
    command = command.commands.find((each) => each.name() === word);
    if (command === undefined) return `there is no command ${word}`;
  }
  const known = ['--help', ...command.options.map(({ long }) => long)];
  const unknown = flagsOf(words).find((flag) => !known.includes(flag));
  return unknown && `${command.name()} has no ${unknown}`;
}

function faultOfScript([name, ...words]) {
  if (PROJECT_SCRIPTS.includes(name)) return undefined;
  if (!(name in SCRIPTS)) return `there is no script ${name}`;
  const source = () => readFile(SCRIPTS[name].split(' ').at(-1));
  // A script names a flag with its dashes, or as a key of parseArgs.
  const unknown = flagsOf(words).find(
    (flag) => !new RegExp(`${flag}\\b|\\b${flag.slice(2)}'?:`).test(source()),
  );
  return unknown && `the script ${name} has no ${unknown}`;
}

/** What is wrong with a line that runs `portcullis` or an npm script, as far as can be told without running it. */
export function faultOfCommand(line) {
  const [program, ...words] = wordsOf(line);
  if (program === 'portcullis') return faultOfOwnCommand(words);
  return program === 'npm' && words[0] === 'run' ? faultOfScript(words.slice(1)) : undefined;
}
