import { message } from '../protobuf.ts';
import { ConsensusParams } from './abci.ts';

export const QueryParamsRequest = message('cosmos.consensus.v1.QueryParamsRequest', {});
export const QueryParamsResponse = message('cosmos.consensus.v1.QueryParamsResponse', {
  params: [1, ConsensusParams],
});
