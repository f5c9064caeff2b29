import { builtInClients } from '../../../runtime/clients/index.ts';
import * as schema from '../../../runtime/codec/schemas/ibc-client.ts';
import { Clients } from '../../../runtime/ibc/client/clients.ts';
import { clientRoutes } from '../../../runtime/ibc/client/routes.ts';
import { Context, Scope } from '../../../runtime/store/context.ts';
import { GasMeter } from '../../../runtime/store/gas.ts';
import { createContext } from '../../support/context.js';
import { START } from './headers.js';

export const AUTHORITY = 'the-authority';

/** Any text is an address here. */
const PLAIN_NAMES = { decode: (text) => Buffer.from(text), encode: (bytes) => Buffer.from(bytes).toString() };

let shared;

/** The client handlers over a store, with a clock that a test sets. Requests go through their encoding. */
export class ClientHost {
  height = 10n;
  chainId = 'host-1';
  events = [];
  gasLimit = 1e12;
  gasUsed = 0;

  constructor({ time = START, types = builtInClients() } = {}) {
    shared ??= createContext().multistore;
    this.branch = shared.working().branch();
    this.time = time;
    this.clients = new Clients(types);
    this.routes = clientRoutes({
      clients: this.clients,
      addresses: PLAIN_NAMES,
      authorityOf: () => AUTHORITY,
    });
  }

  get context() {
    const { chainId, height, time } = this;
    return new Context(new Scope({ chainId, height, time }), this.branch, new GasMeter(this.gasLimit));
  }

  send(type, value) {
    const route = this.routes.messages.find(({ request }) => request === type);
    const request = type.decode(type.encode({ signer: 'anyone', ...value }));
    const { context } = this;
    const response = context.atomically((branch) => route.handle(branch, request));
    this.gasUsed = context.gas.used;
    this.events = context.events.map((event) => [
      event.type,
      Object.fromEntries(event.attributes.map(({ key, value: text }) => [key, text])),
    ]);
    return route.response.create(response);
  }

  query(method, request = {}) {
    const route = this.routes.queries.find(({ path }) => path.endsWith(`/${method}`));
    return route.response.decode(
      route.response.encode(route.handle(this.context, route.request.create(request))),
    );
  }

  create(states) {
    return this.send(schema.MsgCreateClient, states).clientId;
  }

  update(clientId, clientMessage) {
    this.send(schema.MsgUpdateClient, { clientId, clientMessage });
  }

  status(clientId) {
    return this.query('ClientStatus', { clientId }).status;
  }

  heights(clientId) {
    const { consensusStateHeights } = this.query('ConsensusStateHeights', { clientId });
    return consensusStateHeights.map((height) => Number(height.revisionHeight)).sort((a, b) => a - b);
  }

  dump() {
    return Array.from(this.branch.store('ibc').range({}), ([key, value]) => [
      key,
      Buffer.from(value).toString('hex'),
    ]);
  }
}
