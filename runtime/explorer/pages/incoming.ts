// The coins that an account has been given. No module but a shipped one can emit the events that are read here.
import type { Event } from '../../codec/schemas/abci.ts';
import { placeOf } from '../../node/remote/history.ts';
import type { Incoming, Moment, Page } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { attributesOf, pageOfHistory } from '../history.ts';
import { packetLink } from '../packet-events.ts';
import type { Request } from '../request.ts';
import { clip } from '../text.ts';

type Credit = Omit<Incoming, keyof Moment>;

const RELAYED = ['recv_packet', 'acknowledge_packet', 'timeout_packet'];
/** Another chain's address can be any text. */
const ADDRESS_LENGTH = 200;

/** What ICS-20 says that it has paid out, if this event says so. */
function payoutIn(
  event: Event,
): (Pick<Credit, 'kind' | 'from'> & { to: string; amount: string }) | undefined {
  const { sender = '', receiver = '', amount = '', ...rest } = attributesOf(event);
  if (event.type === 'timeout')
    return { kind: 'refund', from: '', to: rest.refund_receiver ?? '', amount: rest.refund_amount ?? '' };
  if (event.type !== 'fungible_token_packet') return undefined;
  return rest.error === undefined
    ? { kind: 'IBC transfer', from: clip(sender, ADDRESS_LENGTH), to: receiver, amount }
    : { kind: 'refund', from: '', to: sender, amount };
}

/** `events` are those of one message, or of the fee. */
function creditsOfMessage(events: readonly Event[], address: string): Credit[] {
  const relayed = events.find(({ type }) => RELAYED.includes(type));
  const packet = relayed && packetLink(relayed);
  const credits: Credit[] = [];
  for (const event of events) {
    const { recipient, minter, sender = '', amount = '', msg_index: message } = attributesOf(event);
    const isSend = event.type === 'transfer' && recipient === address;
    if (isSend || (event.type === 'coinbase' && minter === address)) {
      const coins = [...amount.matchAll(/(\d+)([^,]+)/g)].map(([, amount = '', denom = '']) => ({
        amount,
        denom,
      }));
      const kind = message === undefined ? 'fee' : isSend ? 'send' : 'mint';
      credits.push({ kind, from: sender, coins, packet });
    }
    // ICS-20 speaks after it has paid, by a mint or from an escrow. Of a transfer that has arrived elsewhere it speaks too.
    const [payout, last] = [payoutIn(event), credits.at(-1)];
    if (payout === undefined || (payout.kind === 'refund') === (relayed?.type === 'recv_packet')) continue;
    if (payout.to.toLowerCase() === address && last?.coins[0]?.amount === payout.amount)
      credits[credits.length - 1] = { ...last, kind: payout.kind, from: payout.from };
  }
  return credits;
}

/** In a transaction's events, the latest first. */
function creditsIn(events: readonly Event[], address: string): Credit[] {
  const messages = Map.groupBy(events, (event) => placeOf(event).join());
  return [...messages.values()].flatMap((each) => creditsOfMessage(each, address)).reverse();
}

export async function incoming(chain: Chain, request: Request): Promise<Page<Incoming>> {
  const address = request.required('address', 'identifier').toLowerCase();
  const { items, next } = await pageOfHistory(
    chain,
    request,
    [`coin_received.receiver='${address}'`],
    (found) => creditsIn(found.tx_result.events ?? [], address).map((credit) => ({ found, credit })),
  );
  const rows = items.map(async ({ found, credit }) => ({ ...credit, ...(await chain.momentOf(found)) }));
  return { items: await Promise.all(rows), next };
}
