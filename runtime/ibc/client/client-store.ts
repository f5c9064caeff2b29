// The clients' keys in the store `ibc`. Counterparties and relayers read and prove them, so they are ibc-go's:
//
//   nextClientSequence                                    8 bytes, big-endian
//   clientParams                                          Params
//   clients/<id>/clientState                              Any
//   clients/<id>/consensusStates/<revision>-<height>      Any
//   clients/<id>/connections                              kept by the connection handshake
//   clients/<id>/creator                                  an address's bytes
//   clients/<id>/config, clients/<id>/counterparty        IBC v2's Config and CounterpartyInfo
//   clients/<id>/<anything else>                          the client type's own metadata
import { Any, type Height } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { DecodedRecords } from '../../store/decoded-records.ts';
import { PrefixStore } from '../../store/prefix.ts';
import type { Key } from '../../store/types.ts';
import { formatHeight } from '../height.ts';

export const IBC_STORE = 'ibc';
export const CLIENTS_PREFIX = 'clients/';
export const CLIENT_STATE_KEY = 'clientState';
export const CREATOR_KEY = 'creator';
export const CONFIG_KEY = 'config';
export const COUNTERPARTY_KEY = 'counterparty';
export const CONSENSUS_STATES_PREFIX = 'consensusStates/';

export function consensusStateKey(height: Height): Key {
  return CONSENSUS_STATES_PREFIX + formatHeight(height);
}

const states = new DecodedRecords(IBC_STORE, (bytes) => Any.decode(bytes));

/** The keys of one client, and no others. */
export class ClientStore extends PrefixStore {
  readonly #context: Context;

  constructor(context: Context, clientId: string) {
    super(context.store(IBC_STORE), `${CLIENTS_PREFIX}${clientId}/`);
    this.#context = context;
  }

  getClientState(): Any | undefined {
    return this.#getAny(CLIENT_STATE_KEY);
  }

  setClientState(state: Any): void {
    this.set(CLIENT_STATE_KEY, Any.encode(state));
  }

  getConsensusState(height: Height): Any | undefined {
    return this.#getAny(consensusStateKey(height));
  }

  setConsensusState(height: Height, state: Any): void {
    this.set(consensusStateKey(height), Any.encode(state));
  }

  #getAny(key: Key): Any | undefined {
    return states.get(this.#context, this.prefix + key);
  }
}
