// Loads every file of schemas, for what must be able to read or describe any message.
import { MessageType } from './protobuf.ts';
import * as abci from './schemas/abci.ts';
import * as auth from './schemas/auth.ts';
import * as authLookups from './schemas/auth-lookups.ts';
import * as authz from './schemas/authz.ts';
import * as bank from './schemas/bank.ts';
import * as base from './schemas/base.ts';
import * as blockService from './schemas/block-service.ts';
import * as blocks from './schemas/blocks.ts';
import * as capability from './schemas/capability.ts';
import * as celestia from './schemas/celestia.ts';
import * as chain from './schemas/chain.ts';
import * as consensus from './schemas/consensus.ts';
import * as distribution from './schemas/distribution.ts';
import * as feegrant from './schemas/feegrant.ts';
import * as flow from './schemas/flow.ts';
import * as gmp from './schemas/gmp.ts';
import * as ibcChannel from './schemas/ibc-channel.ts';
import * as ibcChannelV2 from './schemas/ibc-channel-v2.ts';
import * as ibcClient from './schemas/ibc-client.ts';
import * as ibcClientV2 from './schemas/ibc-client-v2.ts';
import * as ibcConnection from './schemas/ibc-connection.ts';
import * as ibcPort from './schemas/ibc-port.ts';
import * as ics23 from './schemas/ics23.ts';
import * as interchainAccounts from './schemas/interchain-accounts.ts';
import * as module from './schemas/module.ts';
import * as moduleClient from './schemas/module-client.ts';
import * as multisig from './schemas/multisig.ts';
import * as nodeInfo from './schemas/node-info.ts';
import * as rateLimit from './schemas/rate-limit.ts';
import * as reflection from './schemas/reflection.ts';
import * as schedule from './schemas/schedule.ts';
import * as staking from './schemas/staking.ts';
import * as tendermint from './schemas/tendermint.ts';
import * as tendermintClient from './schemas/tendermint-client.ts';
import * as transfer from './schemas/transfer.ts';
import * as tx from './schemas/tx.ts';
import * as txService from './schemas/tx-service.ts';
import * as upgrade from './schemas/upgrade.ts';

const FILES: object[] = [
  abci,
  auth,
  authLookups,
  authz,
  bank,
  base,
  blockService,
  blocks,
  capability,
  celestia,
  chain,
  consensus,
  distribution,
  feegrant,
  flow,
  gmp,
  ibcChannel,
  ibcChannelV2,
  ibcClient,
  ibcClientV2,
  ibcConnection,
  ibcPort,
  ics23,
  interchainAccounts,
  module,
  moduleClient,
  multisig,
  nodeInfo,
  rateLimit,
  reflection,
  schedule,
  staking,
  tendermint,
  tendermintClient,
  transfer,
  tx,
  txService,
  upgrade,
];

/** Those that the files export. Any other is a field of one of these. */
export const ALL_SCHEMAS: readonly MessageType<unknown>[] = FILES.flatMap(Object.values).filter(
  (value) => value instanceof MessageType,
);
