import { ConfigRequest, ConfigResponse } from '../../codec/schemas/node-info.ts';
import type { Answers } from '../answers.ts';
import type { Chain } from '../chain.ts';

export async function minimumGasPrice(chain: Chain): Promise<string> {
  const path = '/cosmos.base.node.v1beta1.Service/Config';
  return (await chain.query(path, ConfigRequest, ConfigResponse, {})).minimumGasPrice;
}

export async function wallet(chain: Chain): Promise<Answers['wallet']> {
  const { rpc, rest } = chain.addresses;
  return { rpc, rest, gasPrice: await minimumGasPrice(chain) };
}
