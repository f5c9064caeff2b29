// Makes the clients, connections, channels and counterparties that are asked for, unless they are there already.
import { addressOfKey } from '../../chain/auth/accounts.ts';
import { equalBytes } from '../../codec/bytes.ts';
import { fail } from '../../codec/errors.ts';
import { MsgCreateClient } from '../../codec/schemas/ibc-client.ts';
import { secp256k1PublicKey } from '../../codec/signatures.ts';
import { OPEN, UNORDERED, type End } from '../../ibc/channel/ends.ts';
import { CREATOR_KEY } from '../../ibc/client/client-store.ts';
import { attributeOf, eventsOfMessage } from '../../node/remote/history.ts';
import type { RunningChain, Signer } from './chain.ts';
import { beginChannel } from './channels.ts';
import { beginConnection, registerCounterparty } from './connections.ts';
import type { Endpoint } from './endpoint.ts';
import { handshakeKey } from './handshakes.ts';
import { channelsOf, type Path, type Sides } from './paths.ts';
import { PATIENCE, type Relayer } from './relayer.ts';

const STALL_MILLISECONDS = 90_000;

export interface WantedChannel {
  readonly portA: string;
  readonly portB: string;
  /** Without these, any will do, and a new channel is unordered and has its application's choice of version. */
  readonly version?: string | undefined;
  readonly ordering?: number | undefined;
}

/** Its creator chose a client's first state, and could have proved anything with that before it followed the real chain. */
async function isOwn(end: Endpoint): Promise<boolean> {
  const creator = await end.read(end.clientKey(CREATOR_KEY));
  const { privateKey } = end.chain.accounts.at(-1) as Signer;
  if (creator !== undefined) return equalBytes(creator, addressOfKey(secp256k1PublicKey(privateKey)));
  for await (const occasion of (end.chain as RunningChain).search('create_client', {
    client_id: end.clientId,
  })) {
    const made = occasion.events.find(
      (event) => event.type === 'create_client' && attributeOf(event, 'client_id') === end.clientId,
    );
    if (made === undefined) continue;
    const messages = eventsOfMessage(occasion, made).filter(({ type }) => type === 'message');
    const first = (name: string): string | undefined =>
      messages.map((event) => attributeOf(event, name)).find(Boolean);
    // A packet that the relayer brought can make a client too, by a module or an interchain account.
    return first('action') === MsgCreateClient.typeUrl && first('sender') === end.relayer;
  }
  return false;
}

async function findFirst<Item>(
  items: readonly Item[],
  accepts: (item: Item) => Promise<boolean>,
): Promise<Item | undefined> {
  for (const item of items) if (await accepts(item)) return item;
  return undefined;
}

/** What may be built on, beside the clients that the relayer's own keys made. */
interface Trust {
  /** A client of the first chain, with its counterparty and the far client of its first connection. */
  readonly clientId?: string | undefined;
  readonly trustsAll?: boolean;
}

export class Opener {
  readonly #relayer: Relayer;
  readonly #trust: Trust;

  constructor(relayer: Relayer, trust: Trust = {}) {
    this.#relayer = relayer;
    this.#trust = trust;
  }

  /** Two clients that are each other's counterparties. */
  async counterparties(): Promise<Path> {
    const relayer = this.#relayer;
    await relayer.look();
    const known = await this.#findPath(({ version }) => version === 2);
    if (known !== undefined) return known;
    const [a, b] = relayer.inventories;
    const fits = ([endA, endB]: Sides<Endpoint>): boolean =>
      (a.counterpartyOf(endA.clientId) ?? endB.clientId) === endB.clientId &&
      (b.counterpartyOf(endB.clientId) ?? endA.clientId) === endA.clientId;
    const [endA, endB] = await this.#clients(fits);
    for (const [inventory, end, other] of [
      [a, endA, endB],
      [b, endB, endA],
    ] as const) {
      if (inventory.counterpartyOf(end.clientId) !== undefined) continue;
      await registerCounterparty(end, other);
      this.#tell('register a counterparty', end, { counterparty: other.clientId });
    }
    return this.#await('', () =>
      relayer.paths.find(({ version, ends }) => version === 2 && ends[0].clientId === endA.clientId),
    );
  }

  async connection(): Promise<Path> {
    const relayer = this.#relayer;
    // An earlier run may have been stopped half way.
    while (await relayer.shakeHands());
    const known = await this.#findPath(({ version, delay }) => version === 1 && delay === 0n);
    if (known !== undefined) return known;
    const [near, far] = await this.#clients(() => true);
    await beginConnection(near, far, 0n);
    const id = near.connectionId;
    this.#tell('begin a connection', near, { connection: id });
    return this.#await(handshakeKey(near, id), () =>
      relayer.paths.find(({ ends }) => ends[0].connectionId === id),
    );
  }

  /** A refusal is thrown, with its `code`. */
  async channel({ portA, portB, version, ordering }: WantedChannel): Promise<Sides<End>> {
    const relayer = this.#relayer;
    const [near] = (await this.connection()).ends;
    const open = (path: Path): Sides<End>[] =>
      channelsOf(path).filter((ends) => ends.every(({ state }) => state === OPEN));
    const isWanted = ([a, b]: Sides<End>): boolean =>
      a.portId === portA &&
      b.portId === portB &&
      a.version === (version ?? a.version) &&
      a.ordering === (ordering ?? a.ordering);
    const known = await this.#findPath((path) => open(path).some(isWanted));
    if (known !== undefined) return open(known).find(isWanted) as Sides<End>;
    const request = {
      portId: portA,
      farPortId: portB,
      version: version ?? '',
      ordering: ordering ?? UNORDERED,
    };
    const { channelId } = await beginChannel(near, request);
    this.#tell('begin a channel', near, { port: portA, channel: channelId });
    return this.#await(handshakeKey(near, channelId), () =>
      relayer.paths.flatMap(open).find(([a]) => a.channelId === channelId),
    );
  }

  #tell(action: string, { chain, clientId }: Endpoint, fields: object = {}): void {
    this.#relayer.setbacks.observer.did(action, { chain: chain.chainId, client: clientId, ...fields });
  }

  async #isTrusted([endA, endB]: Sides<Endpoint>): Promise<boolean> {
    const [a, b] = this.#relayer.inventories;
    if (!a.isUsable(endA.clientId) || !b.isUsable(endB.clientId)) return false;
    if (this.#trust.trustsAll) return true;
    if (endA.clientId !== this.#trust.clientId) return (await isOwn(endA)) && isOwn(endB);
    // Anyone can connect a client of his own to the named one.
    const first = this.#relayer.paths.find(({ ends }) => ends[0].clientId === endA.clientId);
    const partners = [first?.ends[1].clientId, a.counterpartyOf(endA.clientId)];
    return partners.includes(endB.clientId) || isOwn(endB);
  }

  #findPath(accepts: (path: Path) => boolean): Promise<Path | undefined> {
    return findFirst(this.#relayer.paths.filter(accepts), ({ ends }) => this.#isTrusted(ends));
  }

  /** Those of a path if they fit, or else its own that are in no path, or else new ones. */
  async #clients(fits: (ends: Sides<Endpoint>) => boolean): Promise<Sides<Endpoint>> {
    const { inventories, paths } = this.#relayer;
    const path = await this.#findPath(({ ends }) => fits(ends));
    const ends: Endpoint[] = [];
    for (const [side, inventory] of inventories.entries()) {
      const isSpare = (id: string): boolean =>
        inventory.isUsable(id) &&
        !paths.some((each) => each.ends[side]?.clientId === id) &&
        inventory.counterpartyOf(id) === undefined;
      const named = side === 0 ? this.#trust.clientId : undefined;
      const id =
        path?.ends[side]?.clientId ??
        named ??
        (await findFirst(inventory.clientIds.filter(isSpare), (each) => isOwn(inventory.end(each))));
      const end = inventory.end(id);
      ends.push(end);
      if (id !== undefined) continue;
      await end.createClient();
      this.#tell('create a client', end);
    }
    const pair = ends as [Endpoint, Endpoint];
    return fits(pair) ? pair : fail('ALREADY_EXISTS', `${pair[0].clientId} has another counterparty already`);
  }

  /** Takes steps until `find` finds what the handshake under `key` makes. Another relayer may take some of them. */
  async #await<Found>(key: string, find: () => Found | undefined): Promise<Found> {
    const relayer = this.#relayer;
    for (let steppedAt = performance.now(); performance.now() - steppedAt < STALL_MILLISECONDS;) {
      const hasWorked = await relayer.shakeHands();
      const found = find();
      if (found !== undefined) return found;
      if (relayer.setbacks.failuresOf(key) >= PATIENCE) throw relayer.setbacks.errorOf(key);
      if (hasWorked) steppedAt = performance.now();
      else await relayer.pause();
    }
    const problems = relayer.inventories.flatMap((each) =>
      each.clientIds.flatMap((id) => each.problemOf(id)?.message ?? []),
    );
    return fail('NOT_FOUND', ['the handshake has no next step that can be taken', ...problems].join('; '));
  }
}
