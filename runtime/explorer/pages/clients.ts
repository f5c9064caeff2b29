import { findMessageType } from '../../codec/protobuf.ts';
import { queries } from '../../codec/queries.ts';
import type { Any, Duration, Height, Timestamp } from '../../codec/schemas/base.ts';
import * as schemas from '../../codec/schemas/ibc-client.ts';
import { formatTime, parseTime, SECOND, toNanoseconds } from '../../codec/time.ts';
import { formatHeight } from '../../ibc/height.ts';
import type { Answers, Client, Page } from '../answers.ts';
import { unlessAbsent, type Chain } from '../chain.ts';
import { FieldWriter } from '../fields.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import { storePage, type Pagination, type Request } from '../request.ts';

/** Every type of client gives these the same names, where it has them. */
interface CommonFields {
  readonly chainId?: string;
  readonly latestHeight?: Height;
  readonly trustingPeriod?: Duration;
  readonly timestamp?: Timestamp;
}

function commonFields(state: Any | undefined): CommonFields {
  return (state && (findMessageType(state.typeUrl)?.decode(state.value) as CommonFields | undefined)) ?? {};
}

async function describe(chain: Chain, clientId: string, state: Any | undefined): Promise<Client> {
  const { status } = await chain.query(queries.client.ClientStatus, { clientId });
  const latest = await unlessAbsent(
    chain.query(queries.client.ConsensusState, { clientId, latestHeight: true }),
  );
  const { chainId, latestHeight, trustingPeriod } = commonFields(state);
  const { timestamp } = commonFields(latest?.consensusState);
  const [updated, period] = [timestamp, trustingPeriod].map((span) => span && toNanoseconds(span));
  const now = parseTime((await chain.status()).time);
  return {
    id: clientId,
    chainId,
    status: status.toLowerCase(),
    latestHeight: latestHeight && formatHeight(latestHeight),
    updated: updated === undefined ? undefined : formatTime(updated),
    expiry:
      updated === undefined || period === undefined
        ? undefined
        : {
            time: formatTime(updated + period),
            secondsLeft: Number((updated + period - now) / SECOND),
            period: Number(period / SECOND),
          },
  };
}

async function readState(chain: Chain, clientId: string): Promise<Any | undefined> {
  const answer = await chain.query(queries.client.ClientState, { clientId });
  return answer.clientState;
}

export async function readClient(chain: Chain, id: string): Promise<Client> {
  return describe(chain, id, await readState(chain, id));
}

/** The client on the other chain with which this one exchanges packets of IBC v2. */
export async function readCounterparty(chain: Chain, clientId: string): Promise<string> {
  const { counterpartyInfo } = await chain.query(queries.clientV2.CounterpartyInfo, { clientId });
  return counterpartyInfo?.clientId ?? '';
}

export async function client(chain: Chain, request: Request): Promise<Answers['client']> {
  const id = request.required('id', 'identifier');
  const state = await readState(chain, id);
  const [{ creator }, { config }, counterparty] = await Promise.all([
    chain.query(queries.client.ClientCreator, { clientId: id }),
    chain.query(queries.clientV2.Config, { clientId: id }),
    unlessAbsent(readCounterparty(chain, id)),
  ]);
  return {
    ...(await describe(chain, id, state)),
    creator,
    counterparty,
    relayers: config?.allowedRelayers ?? [],
    state: state ? [new FieldWriter().packed('type', state)] : [],
  };
}

export async function listClients(
  chain: Chain,
  pagination: Pagination,
): Promise<Page<schemas.IdentifiedClientState>> {
  const page = await chain.query(queries.client.ClientStates, { pagination });
  return storePage(page.clientStates, page.pagination);
}

export async function clients(chain: Chain, request: Request): Promise<Page<Client>> {
  const { items, next } = await listClients(chain, request.pagination(EXPLORER_LIMITS.rowsPerPage));
  const described = items.map(({ clientId, clientState }) => describe(chain, clientId, clientState));
  return { items: await Promise.all(described), next };
}
