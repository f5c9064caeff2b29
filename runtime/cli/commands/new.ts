import type { Command } from 'commander';
import type { NewFlags } from '../authoring/project.ts';
import { withExample } from '../options.ts';

export function register(program: Command): void {
  const command = program
    .command('new')
    .description('make a project with a module and a test of it on two chains')
    .argument('<directory>', 'one that is empty, or not there yet')
    .option('--web', 'with a page that connects a wallet, calls the module and follows a transfer')
    .option(
      '--portcullis <source>',
      'a git URL, tarball or folder to depend on, in place of a copy of this one',
    );
  withExample(command, 'portcullis new greeter', 'portcullis new greeter --web').action(
    async (directory: string, flags: NewFlags) =>
      (await import('../authoring/project.ts')).createProject(directory, flags),
  );
}
