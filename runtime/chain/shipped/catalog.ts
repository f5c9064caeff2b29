// The modules that ship with the chain, and all the authority that each is given.
import { TRANSFER_MODULE, TRANSFER_SETTLED } from '../../../sdk/contract/protocol.ts';
import type { Input } from '../../codec/protobuf.ts';
import type { Grants } from '../../codec/schemas/module.ts';
import type { PacketInfo } from '../../ibc/applications.ts';
import type { Amount } from '../bank/coins.ts';
import { packetFunds } from './transfer/packet-funds.ts';

/** Only the authority can deploy in it, so no stranger can stand in for an application that a chain has left out. */
export const SHIPPED_NAMESPACE = 'ibc';

export interface ShippedModule {
  readonly name: string;
  /** Under `modules/`. */
  readonly folder: string;
  /** Its ports are reserved for it, even on a chain that leaves it out. */
  readonly grants?: Input<Grants>;
  /** What its `init` stores, if it has one. Starting a chain writes this itself, and so needs no isolate. */
  readonly initialData?: Readonly<Record<string, number>>;
  /** Types that wallets and indexers know from ibc-go, and that are therefore not prefixed. */
  readonly events?: readonly string[];
  /** Methods for relayers. Like core IBC's messages, an account submits them only while no module is running. */
  readonly relayed?: readonly string[];
  /**
   * The coins that an account agrees to part with by signing a packet for its port. They go with `onSendPacket`. The
   * module is not asked, since it could then name whatever the signer has.
   */
  readonly packetFunds?: (packet: PacketInfo) => readonly Amount[];
  /** What it sends for other modules, and their callback for the outcome. Its query `inFlight` names one that is open. */
  readonly sends?: { readonly what: string; readonly callback: string };
  /** Of its code in each earlier release. Any other code under its name is the chain's own. */
  readonly releasedHashes?: readonly string[];
}

export const SHIPPED_MODULES: readonly ShippedModule[] = [
  {
    name: TRANSFER_MODULE,
    folder: 'transfer',
    grants: { ports: ['transfer'], bank: [{ name: 'bank', mintPrefix: 'ibc/', escrowPort: 'transfer' }] },
    initialData: { format: 2 },
    events: ['ibc_transfer', 'fungible_token_packet', 'timeout', 'denomination_trace'],
    packetFunds,
    sends: { what: 'transfer', callback: TRANSFER_SETTLED },
    releasedHashes: ['637836218de14a457acffa073f2a85645348548ca20cb956d57e05865494d0b9'],
  },
  { name: 'ibc/callbacks', folder: 'callbacks' },
  { name: 'ibc/forward', folder: 'forward' },
  { name: 'ibc/rate-limit', folder: 'rate-limit' },
  {
    name: 'ibc/account-host',
    folder: 'account-host',
    grants: { ports: ['icahost'] },
    events: ['ics27_packet'],
  },
  { name: 'ibc/account-controller', folder: 'account-controller', grants: { ports: ['icacontroller-*'] } },
  {
    name: 'ibc/gmp',
    folder: 'gmp',
    grants: { ports: ['gmpport'], addressSpaces: ['gmp-accounts'] },
    events: ['ics27_gmp_send_call', 'ics27_gmp_recv_packet'],
  },
  { name: 'ibc/nft-transfer', folder: 'nft-transfer', grants: { ports: ['nft-transfer'] } },
  { name: 'ibc/relayer-fees', folder: 'relayer-fees' },
  { name: 'ibc/state-proofs', folder: 'state-proofs', relayed: ['prove'] },
];

export function findShipped(name: string): ShippedModule | undefined {
  return SHIPPED_MODULES.find((shipped) => shipped.name === name);
}
