import type { Command } from 'commander';
import type { CheckFlags } from '../authoring/build.ts';
import { engineOption, withExample } from '../options.ts';

const load = (): Promise<typeof import('../authoring/build.ts')> => import('../authoring/build.ts');
const NO_TYPES = ['--no-types', 'leave out the type check'] as const;
const ENGINE_HELP = 'that the module must suit (default: interpreter, which takes the most)';

export function register(program: Command): void {
  const check = program
    .command('check')
    .description('find type errors, and code that a chain would refuse')
    .argument('<files...>', "each module's entry")
    .addOption(engineOption(ENGINE_HELP))
    .option(...NO_TYPES);
  withExample(check, 'portcullis check src/greeter.ts').action(async (paths: string[], flags: CheckFlags) =>
    (await load()).checkModules(paths, flags),
  );

  const build = program
    .command('build')
    .description('check a module, write its bundle, and print its code hash')
    .argument('<file>', "the module's entry")
    .option('--out <file>', 'where the bundle goes (default: build/<name>.js)')
    .addOption(engineOption(ENGINE_HELP))
    .option(...NO_TYPES);
  withExample(build, 'portcullis build src/greeter.ts').action(async (path: string, flags: CheckFlags) =>
    (await load()).buildModule(path, flags),
  );
}
