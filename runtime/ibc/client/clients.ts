import { fail, quote } from '../../codec/errors.ts';
import type { Any, Height } from '../../codec/schemas/base.ts';
import type { Context } from '../../store/context.ts';
import { compareHeights, formatHeight } from '../height.ts';
import { checkClientType, parseClientId } from '../identifiers.ts';
import { NEXT_CLIENT, takeNext } from '../keys.ts';
import { ClientStore } from './client-store.ts';
import { clientErrors } from './errors.ts';
import type {
  Client,
  ClientStatus,
  ClientUpgrade,
  LightClient,
  LightClientRegistry,
  MembershipClaim,
  NonMembershipClaim,
} from './light-client.ts';
import { isAllowedType } from './params.ts';

/** A client together with the code for its type. */
export interface TypedClient extends Client {
  readonly light: LightClient;
}

/** Every client on the chain. The rule that only an Active client verifies anything is enforced here. */
export class Clients {
  readonly #types = new Map<string, LightClient>();
  readonly #typesByUrl = new Map<string, LightClient>();
  readonly #registry: LightClientRegistry | undefined;

  /** The registry is asked only for what `types` does not have. */
  constructor(types: readonly LightClient[], registry?: LightClientRegistry) {
    for (const light of types) {
      checkClientType(light.type);
      if (this.#types.has(light.type) || this.#typesByUrl.has(light.clientStateTypeUrl)) {
        throw new Error(`client type ${light.type} (${light.clientStateTypeUrl}) is registered twice`);
      }
      this.#types.set(light.type, light);
      this.#typesByUrl.set(light.clientStateTypeUrl, light);
    }
    this.#registry = registry;
  }

  findType(context: Context, type: string): LightClient | undefined {
    return this.#types.get(type) ?? this.#registry?.findByType(context, type);
  }

  typeOfState(context: Context, clientState: Any): LightClient {
    return (
      this.#typesByUrl.get(clientState.typeUrl) ??
      this.#registry?.findByClientState(context, clientState) ??
      fail(clientErrors.CLIENT_TYPE_NOT_FOUND, `no client type takes this ${quote(clientState.typeUrl)}`)
    );
  }

  /** The client, whatever its status. */
  get(context: Context, id: string): TypedClient {
    return this.#find(context, id) ?? fail(clientErrors.CLIENT_NOT_FOUND, `client ${quote(id)} not found`);
  }

  getActive(context: Context, id: string): TypedClient {
    const client = this.get(context, id);
    const status = statusOf(client);
    if (status !== 'Active')
      fail(clientErrors.CLIENT_NOT_ACTIVE, `client ${id} is not active: its status is ${status}`);
    return client;
  }

  /** Unknown for a client that does not exist, or whose type is not allowed at present. */
  status(context: Context, id: string): ClientStatus {
    const client = this.#find(context, id);
    return client ? statusOf(client) : 'Unknown';
  }

  clientState(context: Context, id: string): Any {
    return this.get(context, id).store.getClientState() as Any;
  }

  latestHeight(context: Context, id: string): Height {
    const client = this.get(context, id);
    return client.light.latestHeight(client);
  }

  timestampAt(context: Context, id: string, height: Height): bigint {
    const client = this.get(context, id);
    return client.light.timestampAt(client, height);
  }

  verifyMembership(context: Context, id: string, claim: MembershipClaim): void {
    const client = this.getActive(context, id);
    client.light.verifyMembership(client, claim);
  }

  verifyNonMembership(context: Context, id: string, claim: NonMembershipClaim): void {
    const client = this.getActive(context, id);
    client.light.verifyNonMembership(client, claim);
  }

  create(context: Context, clientState: Any, consensusState: Any): TypedClient {
    const light = this.typeOfState(context, clientState);
    if (!isAllowedType(context, light.type)) {
      fail(clientErrors.INVALID_CLIENT_TYPE, `clients of type ${light.type} are not allowed on this chain`);
    }
    light.validate(context, clientState, consensusState);
    const id = `${light.type}-${takeNext(context, NEXT_CLIENT)}`;
    light.initialize({ id, context, store: new ClientStore(context, id) }, clientState, consensusState);
    return this.getActive(context, id);
  }

  /** Returns the heights that the message gave, or that it proved misbehaviour. */
  update(context: Context, id: string, message: Any): Height[] | 'misbehaviour' {
    const client = this.getActive(context, id);
    const verified = client.light.verifyClientMessage(client, message);
    if (!client.light.checkForMisbehaviour(client, verified))
      return client.light.updateState(client, verified);
    client.light.updateStateOnMisbehaviour(client, verified);
    return 'misbehaviour';
  }

  upgrade(context: Context, id: string, upgrade: ClientUpgrade): void {
    const client = this.getActive(context, id);
    if (!client.light.upgrade) {
      fail(clientErrors.INVALID_UPGRADE_CLIENT, `clients of type ${client.light.type} cannot be upgraded`);
    }
    client.light.upgrade(client, upgrade);
  }

  recover(context: Context, subjectId: string, substituteId: string): void {
    const subject = this.get(context, subjectId);
    const { light } = subject;
    if (light.status(subject) === 'Active') {
      fail(clientErrors.INVALID_RECOVERY_CLIENT, `client ${subjectId} is active and needs no recovery`);
    }
    const substitute = this.getActive(context, substituteId);
    if (substitute.light.type !== light.type) {
      fail(clientErrors.INVALID_SUBSTITUTE, `the substitute must be of type ${light.type}`);
    }
    const [from, to] = [light.latestHeight(subject), light.latestHeight(substitute)];
    if (compareHeights(from, to) >= 0) {
      fail(
        clientErrors.INVALID_CLIENT_HEIGHT,
        `the substitute's height ${formatHeight(to)} must be above the subject's ${formatHeight(from)}`,
      );
    }
    if (!light.recover)
      fail(clientErrors.INVALID_RECOVERY_CLIENT, `clients of type ${light.type} cannot be recovered`);
    light.recover(subject, substitute);
  }

  #find(context: Context, id: string): TypedClient | undefined {
    const parsed = parseClientId(id);
    const light = parsed && this.findType(context, parsed.type);
    if (!light) return undefined;
    const store = new ClientStore(context, id);
    return store.getClientState() && { id, context, store, light };
  }
}

function statusOf(client: TypedClient): ClientStatus {
  return isAllowedType(client.context, client.light.type) ? client.light.status(client) : 'Unknown';
}
