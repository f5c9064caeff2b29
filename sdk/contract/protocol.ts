// The numbers that host and guest agree on. None is stored and no bundle holds one, but a raw guest's tests use them.

/** What a guest can ask of the host. */
export const Operation = {
  environment: 0,
  emit: 1,
  call: 2,
  query: 3,
  addressOf: 4,
  isAddress: 5,
  moduleInfo: 6,
  after: 7,
  deploy: 8,
  storeGet: 10,
  storeSet: 11,
  storeDelete: 12,
  storeRange: 13,
  capabilityCreate: 20,
  capabilityClaim: 21,
  capabilityGet: 22,
  capabilityAuthenticate: 23,
  capabilityRelease: 24,
  capabilityOrigin: 25,
  handleInspect: 26,
  handleAttenuate: 27,
  handleUse: 28,
  revoke: 29,
  portBind: 30,
  portGet: 31,
  portChannel: 32,
  portOpenChannel: 33,
  portAdopt: 34,
  portRelease: 35,
  channelInfo: 36,
  channelSend: 37,
  channelClose: 38,
  channelPendingAck: 39,
  acknowledge: 40,
  bankBalance: 50,
  bankSupply: 51,
  bankSend: 52,
  bankAccount: 53,
  fundsSend: 54,
  fundsMint: 55,
  fundsBurn: 56,
  fundsEscrow: 57,
  fundsUnescrow: 58,
  hash: 60,
  verifySignature: 61,
  recoverKey: 62,
  clientGet: 70,
  clientStatus: 71,
  clientLatestHeight: 72,
  clientTimestamp: 73,
  clientVerifyMembership: 74,
  clientVerifyNonMembership: 75,
  clientVerifyBlob: 76,
  clientVerifyNamespace: 77,
  bankIssue: 80,
  fundsSetMetadata: 81,
  accountAddress: 90,
  accountGet: 91,
  accountSubmit: 92,
  accountSubmitAfter: 93,
  schedule: 100,
  unschedule: 101,
  portRoute: 110,
  connectionInfo: 130,
  encodeMessage: 131,
  encodeValue: 132,
  decodeValue: 133,
} as const;

/** A handle's kind crosses as its place in this list. */
export const HANDLE_KINDS = [
  'custom',
  'revoker',
  'port',
  'channel',
  'pendingAck',
  'bank',
  'client',
  'account',
] as const;
export type HandleKind = (typeof HANDLE_KINDS)[number];

/** The host calls a module with `[entry, method, parameters]`. */
export type Entry = 'init' | 'migrate' | 'execute' | 'query' | 'ibc' | 'client';

/** The chain's ICS-20 module. No one else can take the name. */
export const TRANSFER_MODULE = 'transfer';
/** The methods by which it reaches a definition's `transfer` section. */
export const TRANSFER_RECEIVED = 'transfer.onReceived';
export const TRANSFER_SETTLED = 'transfer.onSettled';
