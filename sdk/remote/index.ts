// `portcullis/sdk/remote`: other chains' messages and queries. What a module uses of it goes into its bundle.
export { bankSend, COIN, delegate, execute, message, transfer } from './messages.ts';
export {
  decodeProtobuf,
  encodeProtobuf,
  type Decoded,
  type Encodable,
  type ProtobufFields,
} from './protobuf.ts';
export { balanceOf, moduleQuery, query, supplyOf } from './queries.ts';
export type { QueryOutcome, RemoteAccount, RemoteMessage, RemoteOutcome, RemoteQuery } from './types.ts';
