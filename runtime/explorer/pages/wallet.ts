import { queryOf } from '../../codec/queries.ts';
import { ConfigRequest, ConfigResponse } from '../../codec/schemas/node-info.ts';
import type { Answers } from '../answers.ts';
import type { Chain } from '../chain.ts';

export async function minimumGasPrice(chain: Chain): Promise<string> {
  return (await chain.query(queryOf(ConfigRequest, ConfigResponse, 'Service'), {})).minimumGasPrice;
}

export async function wallet(chain: Chain): Promise<Answers['wallet']> {
  const { rpc, rest } = chain.addresses;
  return { rpc, rest, gasPrice: await minimumGasPrice(chain) };
}
