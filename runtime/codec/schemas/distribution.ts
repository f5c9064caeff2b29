// The chain pays no rewards. Wallets and explorers ask for these all the same.
import { message } from '../protobuf.ts';

const PACKAGE = 'cosmos.distribution.v1beta1';

const DecCoin = message('cosmos.base.v1beta1.DecCoin', { denom: [1, 'string'], amount: [2, 'string'] });
const Reward = message(`${PACKAGE}.DelegationDelegatorReward`, {
  validatorAddress: [1, 'string'],
  reward: [2, DecCoin, 'repeated'],
});

export const QueryDelegationTotalRewardsRequest = message(`${PACKAGE}.QueryDelegationTotalRewardsRequest`, {
  delegatorAddress: [1, 'string'],
});
export const QueryDelegationTotalRewardsResponse = message(`${PACKAGE}.QueryDelegationTotalRewardsResponse`, {
  rewards: [1, Reward, 'repeated'],
  total: [2, DecCoin, 'repeated'],
});

export const QueryCommunityPoolRequest = message(`${PACKAGE}.QueryCommunityPoolRequest`, {});
export const QueryCommunityPoolResponse = message(`${PACKAGE}.QueryCommunityPoolResponse`, {
  pool: [1, DecCoin, 'repeated'],
});

const Params = message(`${PACKAGE}.Params`, {
  communityTax: [1, 'string'],
  baseProposerReward: [2, 'string'],
  bonusProposerReward: [3, 'string'],
  withdrawAddrEnabled: [4, 'bool'],
});
export const QueryParamsRequest = message(`${PACKAGE}.QueryParamsRequest`, {});
export const QueryParamsResponse = message(`${PACKAGE}.QueryParamsResponse`, {
  params: [1, Params, 'required'],
});

const OutstandingRewards = message(`${PACKAGE}.ValidatorOutstandingRewards`, {
  rewards: [1, DecCoin, 'repeated'],
});
export const QueryValidatorOutstandingRewardsRequest = message(
  `${PACKAGE}.QueryValidatorOutstandingRewardsRequest`,
  {
    validatorAddress: [1, 'string'],
  },
);
export const QueryValidatorOutstandingRewardsResponse = message(
  `${PACKAGE}.QueryValidatorOutstandingRewardsResponse`,
  {
    rewards: [1, OutstandingRewards, 'required'],
  },
);

const Commission = message(`${PACKAGE}.ValidatorAccumulatedCommission`, {
  commission: [1, DecCoin, 'repeated'],
});
export const QueryValidatorCommissionRequest = message(`${PACKAGE}.QueryValidatorCommissionRequest`, {
  validatorAddress: [1, 'string'],
});
export const QueryValidatorCommissionResponse = message(`${PACKAGE}.QueryValidatorCommissionResponse`, {
  commission: [1, Commission, 'required'],
});
