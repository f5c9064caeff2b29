import { expect } from 'chai';

export const TRANSFER = 'ibc.applications.transfer.v1';
export const SUCCESS = '{"result":"AQ=="}';
export const NOBODY = 'no such address';

export const balanceOf = ({ chain }, denom, address = chain.address) => chain.balance(address, denom);

export const supplyOf = async ({ chain }, denom) =>
  BigInt((await chain.ask('/cosmos.bank.v1beta1.Query/SupplyOf', { denom })).amount.amount);

export const escrowOf = async ({ chain }, denom) =>
  BigInt((await chain.ask(`/${TRANSFER}.Query/TotalEscrowForDenom`, { denom })).amount.amount);

/** From the account of one side's chain, by default to that of the other. Gives the packet. */
export async function transfer(side, amount, denom, { memo = '', ...fields } = {}) {
  const result = await side.chain.send(`${TRANSFER}.MsgTransfer`, {
    sourcePort: side.portId,
    sourceChannel: side.channelId,
    token: { denom, amount },
    sender: side.chain.address,
    receiver: side.peer.chain.address,
    timeoutTimestamp: side.deadline(),
    memo: typeof memo === 'string' ? memo : JSON.stringify(memo),
    ...fields,
  });
  return side.packetIn(result);
}

/** Relays a new transfer, which must succeed. */
export async function transferAndRelay(side, ...rest) {
  const relayed = await side.relay(await transfer(side, ...rest));
  expect(String(relayed.ack)).to.equal(SUCCESS);
  return relayed;
}

/** Reads some amounts, each by its function. The function that it gives tells which have changed since, by how much. */
export async function watch(readers) {
  const first = {};
  for (const [name, read] of Object.entries(readers)) first[name] = await read();
  return async () => {
    const changes = {};
    for (const [name, read] of Object.entries(readers)) {
      const change = (await read()) - first[name];
      if (change !== 0n) changes[name] = change;
    }
    return changes;
  };
}
