import type { Command } from 'commander';
import type { Capability, Holding } from '../../codec/schemas/capability.ts';
import { formatTime } from '../../codec/time.ts';
import { print, printJson, printTable } from '../output.ts';
import { asking, type NodeFlags } from '../wallet/options.ts';

function limitsOf({ uses, expires, denoms, amount, messages, mintPrefix, escrowPort }: Capability): string[] {
  return [
    uses !== undefined && `${uses} uses left`,
    amount !== undefined && `${amount} left`,
    denoms.length > 0 && `only ${denoms.join(', ')}`,
    messages.length > 0 && `only ${messages.join(', ')}`,
    expires !== undefined && `until ${formatTime(expires)}`,
    mintPrefix !== '' && `mints ${mintPrefix}…`,
    escrowPort !== '' && `escrow of ${escrowPort}`,
  ].filter((limit) => limit !== false);
}

function toRow({ module, name, status, lineage }: Holding): string[] {
  const [own] = lineage;
  // A capability is bound by its ancestors' limits as well as its own.
  const limits = [...new Set(lineage.flatMap(limitsOf))].join('; ');
  return [
    module,
    name,
    own?.resource ?? '',
    own?.rights.join(',') ?? '',
    status,
    own?.issuer || 'chain',
    limits,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('caps')
    .description('show which module holds which capability')
    .argument('[module]', 'only what this module holds')
    .option(
      '--resource <resource>',
      'only authority over this, such as port/transfer or port/ping/channel-0',
    );
  asking(command, 'portcullis caps --resource port/transfer').action(
    async (module: string | undefined, flags: NodeFlags & { resource?: string }) => {
      const { connect } = await import('../wallet/session.ts');
      const holdings = await (await connect(flags)).holdings({ module, resource: flags.resource });
      if (flags.json) printJson({ ok: true, holdings });
      else if (holdings.length === 0) print('No module holds such a capability.');
      else
        printTable([
          ['MODULE', 'NAME', 'RESOURCE', 'RIGHTS', 'STATUS', 'FROM', 'LIMITS'],
          ...holdings.map(toRow),
        ]);
    },
  );
}
