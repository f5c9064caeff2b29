// The chain's own parameters and its validator set.
import { message, type Infer } from '../protobuf.ts';
import { EvidenceParams } from './abci.ts';

export const PriceMultiplier = message('portcullis.chain.v1.PriceMultiplier', {
  group: [1, 'string'],
  /** Such as `2.5`. */
  factor: [2, 'string'],
});
export type PriceMultiplier = Infer<typeof PriceMultiplier>;

export const Params = message('portcullis.chain.v1.Params', {
  /** Of everything under the app hash. */
  format: [1, 'uint32'],
  chainId: [2, 'string'],
  addressPrefix: [3, 'string'],
  authority: [4, 'string'],
  feeCollector: [5, 'string'],
  denom: [6, 'string'],
  unbondingSeconds: [7, 'uint64'],
  maxBlockGas: [8, 'uint64'],
  /** With `format`, the version of the rules that made the state. */
  priceVersion: [9, 'uint32'],
  /** Format 1 records neither this nor `evidence`. */
  maxBlockBytes: [10, 'uint64'],
  evidence: [11, EvidenceParams],
  /** As in `0.025stake,0.01uatom`, or empty. */
  gasPriceFloor: [12, 'string'],
  /** Those that are not 1. */
  priceMultipliers: [13, PriceMultiplier, 'repeated'],
  /** Becomes the authority once it accepts. */
  pendingAuthority: [14, 'string'],
});
export type Params = Infer<typeof Params>;

/** What it leaves out stays as it is. */
export const MsgUpdateParams = message('portcullis.chain.v1.MsgUpdateParams', {
  authority: [1, 'string'],
  feeCollector: [2, 'string'],
  maxBlockGas: [3, 'uint64'],
  maxBlockBytes: [4, 'uint64'],
  /** A price of zero removes the floor. */
  gasPriceFloor: [5, 'string'],
  priceMultipliers: [6, PriceMultiplier, 'repeated'],
});
export type MsgUpdateParams = Infer<typeof MsgUpdateParams>;
export const MsgUpdateParamsResponse = message('portcullis.chain.v1.MsgUpdateParamsResponse', {});

export const MsgProposeAuthority = message('portcullis.chain.v1.MsgProposeAuthority', {
  authority: [1, 'string'],
  /** Empty to withdraw a proposal. */
  successor: [2, 'string'],
});
export const MsgProposeAuthorityResponse = message('portcullis.chain.v1.MsgProposeAuthorityResponse', {});
export const MsgAcceptAuthority = message('portcullis.chain.v1.MsgAcceptAuthority', {
  successor: [1, 'string'],
});
export const MsgAcceptAuthorityResponse = message('portcullis.chain.v1.MsgAcceptAuthorityResponse', {});

export const Validator = message('portcullis.chain.v1.Validator', {
  /** Ed25519. */
  publicKey: [1, 'bytes'],
  power: [2, 'int64'],
});
export type Validator = Infer<typeof Validator>;

export const MsgUpdateValidators = message('portcullis.chain.v1.MsgUpdateValidators', {
  authority: [1, 'string'],
  /** A power of zero removes the validator. Those not named stay as they are. */
  updates: [2, Validator, 'repeated'],
});
export const MsgUpdateValidatorsResponse = message('portcullis.chain.v1.MsgUpdateValidatorsResponse', {});

export const QueryValidatorsRequest = message('portcullis.chain.v1.QueryValidatorsRequest', {});
export const Validators = message('portcullis.chain.v1.Validators', {
  validators: [1, Validator, 'repeated'],
});

export const QueryParamsRequest = message('portcullis.chain.v1.QueryParamsRequest', {});
export const QueryParamsResponse = message('portcullis.chain.v1.QueryParamsResponse', {
  params: [1, Params, 'required'],
});
