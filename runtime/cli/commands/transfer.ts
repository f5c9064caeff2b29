import { Option, type Command } from 'commander';
import { UsageError } from '../output.ts';
import { wholeNumberOption } from '../options.ts';
import { signing, type SigningFlags } from '../wallet/options.ts';

const ENCODINGS = {
  json: 'application/json',
  protobuf: 'application/x-protobuf',
  abi: 'application/x-solidity-abi',
} as const;

type Flags = SigningFlags & {
  channel?: string;
  unwind?: true;
  onward?: string;
  timeout?: bigint;
  memo?: string;
  relayerFee?: string;
  encoding?: keyof typeof ENCODINGS;
};

async function transfer(receiver: string, amount: string, flags: Flags): Promise<void> {
  const { channel, unwind, timeout, memo, relayerFee } = flags;
  const isPacket = channel !== undefined || unwind;
  if (!isPacket && (timeout ?? memo ?? flags.encoding ?? relayerFee) !== undefined)
    throw new UsageError(
      '--timeout, --memo, --encoding and --relayer-fee are for a packet, so they need --channel or --unwind',
    );
  if (!unwind && flags.onward !== undefined)
    throw new UsageError('--onward starts from home, so it needs --unwind');
  const { transact } = await import('../wallet/session.ts');
  const sent = `sent ${amount} to ${receiver}`;
  const encoding = flags.encoding && ENCODINGS[flags.encoding];
  const terms = { receiver, amount, timeoutSeconds: timeout, packetMemo: memo, encoding, relayerFee };
  if (unwind) {
    const onward = flags.onward?.split(',').map((id) => id.trim());
    return transact(
      flags,
      (client, options) => client.unwind({ ...options, ...terms, onward }),
      (packet) => `${sent} as packet ${packet.sequence} of ${packet.channel}`,
    );
  }
  if (channel === undefined)
    return transact(
      flags,
      (client, options) => client.send(receiver, amount, options),
      () => sent,
    );
  return transact(
    flags,
    (client, options) => client.transfer({ ...options, ...terms, channel }),
    ({ sequence }) => `${sent} as packet ${sequence} of ${channel}`,
  );
}

export function register(program: Command): void {
  const command = program
    .command('transfer')
    .description('send tokens on this chain or, with --channel or --unwind, to another')
    .argument('<receiver>', 'an address')
    .argument('<amount>', 'such as 100stake')
    .option('--channel <id>', "the ICS-20 channel to send over, or a client's id for IBC v2")
    .addOption(new Option('--unwind', 'send a voucher home, the way that it came').conflicts('channel'))
    .option('--onward <channels>', 'then on from there, such as channel-3,channel-0')
    .addOption(
      new Option('--encoding <name>', 'of a packet over IBC v2 (default: json)').choices(
        Object.keys(ENCODINGS),
      ),
    )
    .addOption(
      wholeNumberOption(
        '--timeout <seconds>',
        'refund the tokens unless they arrive in this time (default: 600)',
      ),
    )
    .option('--memo <text>', "the packet's memo")
    .option('--relayer-fee <coin>', 'for the relayer that brings the ack, such as 50stake');
  signing(command, 'portcullis transfer osmo1… 100stake --channel channel-0 --from alice').action(transfer);
}
