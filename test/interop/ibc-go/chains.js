// The two kinds of chain behind one interface, so that the relayer cannot treat them differently.
import { createHash } from 'node:crypto';
import { RequestQuery } from '../../../runtime/codec/schemas/abci.ts';
import { QueryBalanceRequest, QueryBalanceResponse } from '../../../runtime/codec/schemas/bank.ts';
import { Header } from '../../../runtime/codec/schemas/tendermint-client.ts';
import { MILLISECOND } from '../../../runtime/codec/time.ts';

const fromBase64 = (text) => Buffer.from(text, 'base64');
const heightOf = (revisionHeight) => ({ revisionNumber: 1n, revisionHeight });

/** The first event of a type, as an object of its attributes. */
export function findEvent({ events }, type) {
  const event = events.find((each) => each.type === type);
  if (event === undefined) throw new Error(`no ${type} among ${events.map((each) => each.type)}`);
  return Object.fromEntries(event.attributes.map(({ key, value = '' }) => [key, value]));
}

/** What a denomination is called once it has arrived at these ends, in this order. */
export function voucherOn(ends, denom) {
  const path = [ends].flat().reduce((rest, { portId, channelId }) => `${portId}/${channelId}/${rest}`, denom);
  return `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}`;
}

export const failureOf = (promise) =>
  promise.then(
    () => 'it was accepted',
    (error) => error.message,
  );

export const headerHeight = (header) => heightOf(header.signedHeader.header.height);

export function portcullisChain(chain) {
  return {
    address: chain.accounts[0].address,
    async submit(...messages) {
      const { ok, error, events } = await chain.submit(messages);
      return { ok, log: error?.message, events };
    },
    /** Of a new block, which therefore commits to everything so far. */
    async header(trusted) {
      await chain.nextBlock();
      const { height } = chain;
      return Header.create({
        signedHeader: await chain.signedHeader(height),
        validatorSet: await chain.validators(height),
        trustedHeight: trusted,
        trustedValidators: trusted && (await chain.validators(trusted.revisionHeight + 1n)),
      });
    },
    prove: async (key, { revisionHeight }) => (await chain.prove('ibc', key, revisionHeight - 1n)).proof,
    async query(path, data) {
      const { code, log, value } = chain.application.query(RequestQuery.create({ path, data }));
      if (code !== 0) throw new Error(`${path} failed: ${log}`);
      return value;
    },
    balance: async (address, denom) => chain.balance(address, denom),
  };
}

/** Its clock follows `now`, and moves on a little by itself with each block. */
export async function ibcGoChain(harness, chainId, now, application = 'simapp') {
  let time = 0n;
  const call = (command, parameters) => {
    time = now() > time ? now() : time + MILLISECOND;
    return harness.call(command, { time, ...parameters });
  };
  async function query(path, data) {
    const { ok, log, value } = await call('query', { path, data });
    if (!ok) throw new Error(`${path} failed: ${log}`);
    return fromBase64(value ?? '');
  }
  return {
    address: await call('start', { chainId, application }),
    call,
    query,
    submit: (...messages) => call('submit', { messages }),
    header: async (trusted) =>
      Header.decode(
        fromBase64(await call('header', { trustedHeight: Number(trusted?.revisionHeight ?? 0) })),
        { strict: true },
      ),
    prove: async (key, height) =>
      fromBase64(
        await call('prove', { key: Buffer.from(key, 'latin1'), height: Number(height.revisionHeight) }),
      ),
    async balance(address, denom) {
      const request = QueryBalanceRequest.encode({ address, denom });
      const response = await query('/cosmos.bank.v1beta1.Query/Balance', request);
      return BigInt(QueryBalanceResponse.decode(response).balance.amount);
    },
  };
}
