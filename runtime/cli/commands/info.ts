import type { Command } from 'commander';
import { print, printJson } from '../output.ts';
import { asking, type NodeFlags } from '../wallet/options.ts';

export function register(program: Command): void {
  const command = program
    .command('info')
    .description("show a module's address, admin, code hash and engine")
    .argument('<module>');
  asking(command, 'portcullis info ping').action(async (name: string, flags: NodeFlags) => {
    const { connect } = await import('../wallet/session.ts');
    const info = await (await connect(flags)).module(name).info();
    if (flags.json) return printJson({ ok: true, ...info });
    print(`address    ${info.address}`);
    print(`status     ${info.status}${info.pausedByAuthority ? ', by the authority' : ''}`);
    print(`admin      ${info.admin ?? 'no one'}`);
    print(`code hash  ${info.codeHash}`);
    print(`engine     ${info.engine}${info.interpreterOnly ? ', even if its code is approved' : ''}`);
  });
}
