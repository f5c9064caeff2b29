// `ctx` is one frozen object for all calls. It holds nothing that the host trusts: that knows whose call is running.
import type { Context, RangeOptions } from '../context.ts';
import { Operation } from '../contract/protocol.ts';
import { ask } from './host.ts';
import { isHandle, requireHandle } from './opaque.ts';

let sender = '';

/** Nearly every call wants its sender, so that comes with the request. Called as each call begins. */
export function setSender(address: string): void {
  sender = address;
}

/** The host answers with a part at a time, and says whether it stopped early. */
function range<Value>(options: RangeOptions = {}): [string, Value][] {
  const entries: [string, Value][] = [];
  for (let rest = options; ;) {
    const [part, more] = ask<[[string, Value][], boolean]>(Operation.storeRange, rest);
    for (const entry of part) entries.push(entry);
    if (!more) return entries;
    const limit = rest.limit === undefined ? undefined : Number(rest.limit) - part.length;
    rest = { ...rest, after: entries[entries.length - 1]?.[0], limit };
  }
}

export const context: Context = {
  get sender(): string {
    return sender;
  },
  get caller(): Context['caller'] {
    return ask(Operation.environment, 'caller');
  },
  get self(): Context['self'] {
    return ask(Operation.environment, 'self');
  },
  get block(): Context['block'] {
    return ask(Operation.environment, 'block');
  },
  get funds(): Context['funds'] {
    return ask(Operation.environment, 'funds');
  },
  store: {
    get: (key) => ask(Operation.storeGet, key),
    set: (key, value) => ask(Operation.storeSet, key, value),
    delete: (key) => ask(Operation.storeDelete, key),
    range,
  },
  caps: {
    create: (name, options = {}) => ask(Operation.capabilityCreate, name, options),
    claim: (name, handle) => ask(Operation.capabilityClaim, name, requireHandle(handle)),
    get: (name) => ask(Operation.capabilityGet, name),
    release: (name) => ask(Operation.capabilityRelease, name),
    authenticate: (name, handle) =>
      typeof name === 'string' &&
      name.isWellFormed() &&
      isHandle(handle) &&
      ask<boolean>(Operation.capabilityAuthenticate, name, handle),
    origin: (handle) => (isHandle(handle) ? ask(Operation.capabilityOrigin, handle) : undefined),
  },
  ports: {
    bind: (id) => ask(Operation.portBind, id),
    get: (id) => ask(Operation.portGet, id),
  },
  clients: {
    get: (id) => ask(Operation.clientGet, id),
  },
  packets: {
    watch: (packet) => ask(Operation.packetWatch, packet),
    settlement: (packet) => ask(Operation.packetSettlement, packet),
  },
  bank: {
    balance: (denom, address) => ask(Operation.bankBalance, denom, address),
    supply: (denom) => ask(Operation.bankSupply, denom),
    send: (to, coins) => ask(Operation.bankSend, to, Array.isArray(coins) ? coins : [coins]),
    account: () => ask(Operation.bankAccount),
    issue: (name) => ask(Operation.bankIssue, name),
  },
  accounts: {
    address: (label) => ask(Operation.accountAddress, label),
    get: (label) => ask(Operation.accountGet, label),
  },
  crypto: {
    sha256: (data) => ask(Operation.hash, 'sha256', data),
    sha512: (data) => ask(Operation.hash, 'sha512', data),
    keccak256: (data) => ask(Operation.hash, 'keccak256', data),
    ripemd160: (data) => ask(Operation.hash, 'ripemd160', data),
    verifyEd25519: (key, message, signature) =>
      ask(Operation.verifySignature, 'ed25519', key, message, signature),
    verifySecp256k1: (key, digest, signature, options = {}) =>
      ask(Operation.verifySignature, 'secp256k1', key, digest, signature, options),
    verifyP256: (key, digest, signature, options = {}) =>
      ask(Operation.verifySignature, 'p256', key, digest, signature, options),
    recoverSecp256k1: (digest, signature, recovery, options = {}) =>
      ask(Operation.recoverKey, digest, signature, recovery, options),
  },
  codec: {
    encodeMessage: (message) => ask(Operation.encodeMessage, message),
    encodeValue: (value) => ask(Operation.encodeValue, value),
    decodeValue: (bytes) => ask(Operation.decodeValue, bytes),
  },
  connectionInfo: (connection) => ask(Operation.connectionInfo, connection),
  call: (module: string, method: string, args?: unknown, options = {}) =>
    ask<never>(Operation.call, module, method, args, options),
  query: (module: string, method: string, args?: unknown, options = {}) =>
    ask<never>(Operation.query, module, method, args, options),
  after: (module: string, method: string, args?: unknown, options = {}) =>
    ask(Operation.after, module, method, args, options),
  deploy: ({ args, ...rest }) => ask(Operation.deploy, rest, args),
  schedule: ({ args, ...rest }) => ask(Operation.schedule, rest, args),
  scheduleFee: (gas) => ask(Operation.scheduleFee, gas),
  unschedule: (id) => ask(Operation.unschedule, id),
  answer: (module, key, value) => ask(Operation.answer, module, key, value),
  moduleInfo: (module) => ask(Operation.moduleInfo, module),
  emit: (type, attributes = {}) => ask(Operation.emit, type, attributes),
  addressOf: (module) => ask(Operation.addressOf, module),
  isAddress: (text) =>
    typeof text === 'string' && text.isWellFormed() && ask<boolean>(Operation.isAddress, text),
};
