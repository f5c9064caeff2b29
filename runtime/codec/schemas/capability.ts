import { message, type Infer } from '../protobuf.ts';
import { PageRequest, PageResponse } from './base.ts';

/** As it is stored, and as queries give it. */
export const Capability = message('portcullis.capability.v1.Capability', {
  id: [1, 'string'],
  kind: [2, 'string'],
  resource: [3, 'string'],
  rights: [4, 'string', 'repeated'],
  /** Empty for a root. */
  parent: [5, 'string'],
  /** The module that created it, attenuated it or was granted it. Otherwise empty. */
  issuer: [6, 'string'],
  /** The module for which the host keeps it, as for a bound port. No release deletes such a one. */
  keeper: [7, 'string'],
  revoked: [8, 'bool'],
  /** What is left. */
  uses: [9, 'uint64', 'optional'],
  expires: [10, 'uint64', 'optional'],
  /** Empty for any. */
  denoms: [11, 'string', 'repeated'],
  /** What is left, in decimal. */
  amount: [12, 'string', 'optional'],
  /** Of a bank grant: what its denominations start with, and whose channels' escrow it moves. */
  mintPrefix: [13, 'string'],
  escrowPort: [14, 'string'],
  /** Of an account: the type URLs that it may submit. Empty for any. */
  messages: [15, 'string', 'repeated'],
});
export type Capability = Infer<typeof Capability>;

export const Holding = message('portcullis.capability.v1.Holding', {
  module: [1, 'string'],
  name: [2, 'string'],
  /** The capability and then its ancestors, as far as they still exist. */
  lineage: [3, Capability, 'repeated'],
  /** `live`, `revoked`, `used up`, `expired` or `deleted`. */
  status: [4, 'string'],
});
export type Holding = Infer<typeof Holding>;

export const QueryHoldingsRequest = message('portcullis.capability.v1.QueryHoldingsRequest', {
  /** Empty for all modules. */
  module: [1, 'string'],
  pagination: [2, PageRequest],
});

export const QueryAuthorityRequest = message('portcullis.capability.v1.QueryAuthorityRequest', {
  /** Such as `port/transfer`, `port/transfer/channel-0`, `account/treasury` or `bank/grants`. */
  resource: [1, 'string'],
  pagination: [2, PageRequest],
});

export const QueryHoldingsResponse = message('portcullis.capability.v1.QueryHoldingsResponse', {
  holdings: [1, Holding, 'repeated'],
  pagination: [2, PageResponse],
});
