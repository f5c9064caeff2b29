// What an account on another chain is asked to do, by ICS-27 or GMP.
import { expect } from 'chai';

export const ICA = 'ibc.applications.interchain_accounts';
export const SEND_RESPONSE = { '@type': '/cosmos.bank.v1beta1.MsgSendResponse' };

/** In the JSON of ibc-go's own encoder, which is all that it takes as a host. */
export const bankSend = (from, to, amount) => ({
  '@type': '/cosmos.bank.v1beta1.MsgSend',
  from_address: from,
  to_address: to,
  amount: [{ denom: 'stake', amount: String(amount) }],
});

export function fund(chain, toAddress, amount) {
  const coins = [{ denom: 'stake', amount }];
  return chain.send('cosmos.bank.v1beta1.MsgSend', { fromAddress: chain.address, toAddress, amount: coins });
}

export async function cosmosTx(codec, encoding, messages) {
  const bytes = await codec.encode(`${ICA}.v1.CosmosTx`, { messages });
  return encoding === 'proto3'
    ? bytes
    : Buffer.from(JSON.stringify(await codec.decode(`${ICA}.v1.CosmosTx`, bytes)));
}

/** The responses in a TxMsgData, given in base64. */
export async function responsesIn(codec, result) {
  expect(result, 'the result of the ack').to.be.a('string');
  return (await codec.decode('cosmos.base.abci.v1beta1.TxMsgData', Buffer.from(result, 'base64')))
    .msg_responses;
}
