// The chain pays no rewards. Wallets and explorers ask for these two all the same.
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
