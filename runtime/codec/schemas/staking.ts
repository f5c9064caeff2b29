// The chain has no staking. Relayers ask this service for the unbonding period, which bounds a client's trust, and
// wallets for the validators and their user's delegations.
import { enumeration, message } from '../protobuf.ts';
import { Any, Coin, Duration, PageRequest, PageResponse, Timestamp } from './base.ts';

const PACKAGE = 'cosmos.staking.v1beta1';

const Params = message(`${PACKAGE}.Params`, {
  unbondingTime: [1, Duration, 'required'],
  maxValidators: [2, 'uint32'],
  maxEntries: [3, 'uint32'],
  historicalEntries: [4, 'uint32'],
  bondDenom: [5, 'string'],
  minCommissionRate: [6, 'string'],
});

export const QueryParamsRequest = message(`${PACKAGE}.QueryParamsRequest`, {});
export const QueryParamsResponse = message(`${PACKAGE}.QueryParamsResponse`, {
  params: [1, Params, 'required'],
});

export const BondStatus = enumeration('cosmos.staking.v1beta1.BondStatus', {
  BOND_STATUS_UNSPECIFIED: 0,
  BOND_STATUS_UNBONDED: 1,
  BOND_STATUS_UNBONDING: 2,
  BOND_STATUS_BONDED: 3,
});

const Description = message(`${PACKAGE}.Description`, {
  moniker: [1, 'string'],
  identity: [2, 'string'],
  website: [3, 'string'],
  securityContact: [4, 'string'],
  details: [5, 'string'],
});
const CommissionRates = message(`${PACKAGE}.CommissionRates`, {
  rate: [1, 'string'],
  maxRate: [2, 'string'],
  maxChangeRate: [3, 'string'],
});
const Commission = message(`${PACKAGE}.Commission`, {
  commissionRates: [1, CommissionRates, 'required'],
  updateTime: [2, Timestamp, 'required'],
});
export const Validator = message(`${PACKAGE}.Validator`, {
  operatorAddress: [1, 'string'],
  consensusPubkey: [2, Any],
  jailed: [3, 'bool'],
  status: [4, BondStatus],
  tokens: [5, 'string'],
  delegatorShares: [6, 'string'],
  description: [7, Description, 'required'],
  unbondingHeight: [8, 'int64'],
  unbondingTime: [9, Timestamp, 'required'],
  commission: [10, Commission, 'required'],
  minSelfDelegation: [11, 'string'],
  unbondingOnHoldRefCount: [12, 'int64'],
  unbondingIds: [13, 'uint64', 'repeated'],
});

const Pool = message(`${PACKAGE}.Pool`, { notBondedTokens: [1, 'string'], bondedTokens: [2, 'string'] });

// No answer ever holds one of these, so their entries are left out.
const PARTIES = { delegatorAddress: [1, 'string'], validatorAddress: [2, 'string'] } as const;
const Delegation = message(`${PACKAGE}.Delegation`, { ...PARTIES, shares: [3, 'string'] });
const DelegationResponse = message(`${PACKAGE}.DelegationResponse`, {
  delegation: [1, Delegation, 'required'],
  balance: [2, Coin, 'required'],
});
const UnbondingDelegation = message(`${PACKAGE}.UnbondingDelegation`, PARTIES);
const RedelegationResponse = message(`${PACKAGE}.RedelegationResponse`, {});

const BY_VALIDATOR = { validatorAddr: [1, 'string'], pagination: [2, PageRequest] } as const;
const BY_DELEGATOR = { delegatorAddr: [1, 'string'], pagination: [2, PageRequest] } as const;
const BY_BOTH = { delegatorAddr: [1, 'string'], validatorAddr: [2, 'string'] } as const;
const VALIDATORS = { validators: [1, Validator, 'repeated'], pagination: [2, PageResponse] } as const;
const DELEGATIONS = {
  delegationResponses: [1, DelegationResponse, 'repeated'],
  pagination: [2, PageResponse],
} as const;
const UNBONDINGS = {
  unbondingResponses: [1, UnbondingDelegation, 'repeated'],
  pagination: [2, PageResponse],
} as const;

export const QueryPoolRequest = message(`${PACKAGE}.QueryPoolRequest`, {});
export const QueryPoolResponse = message(`${PACKAGE}.QueryPoolResponse`, { pool: [1, Pool, 'required'] });

export const QueryValidatorsRequest = message(`${PACKAGE}.QueryValidatorsRequest`, {
  status: [1, 'string'],
  pagination: [2, PageRequest],
});
export const QueryValidatorsResponse = message(`${PACKAGE}.QueryValidatorsResponse`, VALIDATORS);

export const QueryValidatorRequest = message(`${PACKAGE}.QueryValidatorRequest`, {
  validatorAddr: [1, 'string'],
});
export const QueryValidatorResponse = message(`${PACKAGE}.QueryValidatorResponse`, {
  validator: [1, Validator, 'required'],
});

export const QueryValidatorDelegationsRequest = message(
  `${PACKAGE}.QueryValidatorDelegationsRequest`,
  BY_VALIDATOR,
);
export const QueryValidatorDelegationsResponse = message(
  `${PACKAGE}.QueryValidatorDelegationsResponse`,
  DELEGATIONS,
);

export const QueryValidatorUnbondingDelegationsRequest = message(
  `${PACKAGE}.QueryValidatorUnbondingDelegationsRequest`,
  BY_VALIDATOR,
);
export const QueryValidatorUnbondingDelegationsResponse = message(
  `${PACKAGE}.QueryValidatorUnbondingDelegationsResponse`,
  UNBONDINGS,
);

export const QueryDelegatorDelegationsRequest = message(
  `${PACKAGE}.QueryDelegatorDelegationsRequest`,
  BY_DELEGATOR,
);
export const QueryDelegatorDelegationsResponse = message(
  `${PACKAGE}.QueryDelegatorDelegationsResponse`,
  DELEGATIONS,
);

export const QueryDelegatorUnbondingDelegationsRequest = message(
  `${PACKAGE}.QueryDelegatorUnbondingDelegationsRequest`,
  BY_DELEGATOR,
);
export const QueryDelegatorUnbondingDelegationsResponse = message(
  `${PACKAGE}.QueryDelegatorUnbondingDelegationsResponse`,
  UNBONDINGS,
);

export const QueryDelegatorValidatorsRequest = message(
  `${PACKAGE}.QueryDelegatorValidatorsRequest`,
  BY_DELEGATOR,
);
export const QueryDelegatorValidatorsResponse = message(
  `${PACKAGE}.QueryDelegatorValidatorsResponse`,
  VALIDATORS,
);

export const QueryRedelegationsRequest = message(`${PACKAGE}.QueryRedelegationsRequest`, {
  delegatorAddr: [1, 'string'],
  srcValidatorAddr: [2, 'string'],
  dstValidatorAddr: [3, 'string'],
  pagination: [4, PageRequest],
});
export const QueryRedelegationsResponse = message(`${PACKAGE}.QueryRedelegationsResponse`, {
  redelegationResponses: [1, RedelegationResponse, 'repeated'],
  pagination: [2, PageResponse],
});

export const QueryDelegationRequest = message(`${PACKAGE}.QueryDelegationRequest`, BY_BOTH);
export const QueryDelegationResponse = message(`${PACKAGE}.QueryDelegationResponse`, {
  delegationResponse: [1, DelegationResponse],
});

export const QueryUnbondingDelegationRequest = message(`${PACKAGE}.QueryUnbondingDelegationRequest`, BY_BOTH);
export const QueryUnbondingDelegationResponse = message(`${PACKAGE}.QueryUnbondingDelegationResponse`, {
  unbond: [1, UnbondingDelegation, 'required'],
});

export const QueryDelegatorValidatorRequest = message(`${PACKAGE}.QueryDelegatorValidatorRequest`, BY_BOTH);
export const QueryDelegatorValidatorResponse = message(`${PACKAGE}.QueryDelegatorValidatorResponse`, {
  validator: [1, Validator, 'required'],
});
