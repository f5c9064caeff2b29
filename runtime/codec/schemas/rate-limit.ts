import { message } from '../protobuf.ts';

const PACKAGE = 'ibc.applications.rate_limiting.v1';

const PATH = { signer: [1, 'string'], denom: [2, 'string'], channelOrClientId: [3, 'string'] } as const;
const PATH_AND_QUOTA = {
  ...PATH,
  maxPercentSend: [4, 'string'],
  maxPercentRecv: [5, 'string'],
  durationHours: [6, 'uint64'],
} as const;

export const MsgAddRateLimit = message(`${PACKAGE}.MsgAddRateLimit`, PATH_AND_QUOTA);
export const MsgAddRateLimitResponse = message(`${PACKAGE}.MsgAddRateLimitResponse`, {});
export const MsgUpdateRateLimit = message(`${PACKAGE}.MsgUpdateRateLimit`, PATH_AND_QUOTA);
export const MsgUpdateRateLimitResponse = message(`${PACKAGE}.MsgUpdateRateLimitResponse`, {});
export const MsgRemoveRateLimit = message(`${PACKAGE}.MsgRemoveRateLimit`, PATH);
export const MsgRemoveRateLimitResponse = message(`${PACKAGE}.MsgRemoveRateLimitResponse`, {});
export const MsgResetRateLimit = message(`${PACKAGE}.MsgResetRateLimit`, PATH);
export const MsgResetRateLimitResponse = message(`${PACKAGE}.MsgResetRateLimitResponse`, {});

const Path = message(`${PACKAGE}.Path`, { denom: [1, 'string'], channelOrClientId: [2, 'string'] });
const Quota = message(`${PACKAGE}.Quota`, {
  maxPercentSend: [1, 'string'],
  maxPercentRecv: [2, 'string'],
  durationHours: [3, 'uint64'],
});
const Flow = message(`${PACKAGE}.Flow`, {
  inflow: [1, 'string'],
  outflow: [2, 'string'],
  channelValue: [3, 'string'],
});
export const RateLimit = message(`${PACKAGE}.RateLimit`, {
  path: [1, Path],
  quota: [2, Quota],
  flow: [3, Flow],
});
const WhitelistedAddressPair = message(`${PACKAGE}.WhitelistedAddressPair`, {
  sender: [1, 'string'],
  receiver: [2, 'string'],
});

const RATE_LIMITS = { rateLimits: [1, RateLimit, 'repeated'] } as const;

export const QueryAllRateLimitsRequest = message(`${PACKAGE}.QueryAllRateLimitsRequest`, {});
export const QueryAllRateLimitsResponse = message(`${PACKAGE}.QueryAllRateLimitsResponse`, RATE_LIMITS);
export const QueryRateLimitRequest = message(`${PACKAGE}.QueryRateLimitRequest`, {
  denom: [1, 'string'],
  channelOrClientId: [2, 'string'],
});
export const QueryRateLimitResponse = message(`${PACKAGE}.QueryRateLimitResponse`, {
  rateLimit: [1, RateLimit],
});
export const QueryRateLimitsByChainIDRequest = message(`${PACKAGE}.QueryRateLimitsByChainIDRequest`, {
  chainId: [1, 'string'],
});
export const QueryRateLimitsByChainIDResponse = message(
  `${PACKAGE}.QueryRateLimitsByChainIDResponse`,
  RATE_LIMITS,
);
export const QueryRateLimitsByChannelOrClientIDRequest = message(
  `${PACKAGE}.QueryRateLimitsByChannelOrClientIDRequest`,
  { channelOrClientId: [1, 'string'] },
);
export const QueryRateLimitsByChannelOrClientIDResponse = message(
  `${PACKAGE}.QueryRateLimitsByChannelOrClientIDResponse`,
  RATE_LIMITS,
);
export const QueryAllBlacklistedDenomsRequest = message(`${PACKAGE}.QueryAllBlacklistedDenomsRequest`, {});
export const QueryAllBlacklistedDenomsResponse = message(`${PACKAGE}.QueryAllBlacklistedDenomsResponse`, {
  denoms: [1, 'string', 'repeated'],
});
export const QueryAllWhitelistedAddressesRequest = message(
  `${PACKAGE}.QueryAllWhitelistedAddressesRequest`,
  {},
);
export const QueryAllWhitelistedAddressesResponse = message(
  `${PACKAGE}.QueryAllWhitelistedAddressesResponse`,
  {
    addressPairs: [1, WhitelistedAddressPair, 'repeated'],
  },
);
