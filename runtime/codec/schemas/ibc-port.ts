import { message, type Infer } from '../protobuf.ts';
import { PageRequest, PageResponse } from './base.ts';

export const Binding = message('portcullis.port.v1.Binding', {
  module: [1, 'string'],
  capability: [2, 'string'],
  /** Channels with a lower number belong to an earlier binding of the port. */
  firstChannel: [3, 'uint64'],
  /** How often the name has been released by one module and then bound by another. */
  generation: [4, 'uint64'],
});
export type Binding = Infer<typeof Binding>;

export const QueryOwnerRequest = message('portcullis.port.v1.QueryOwnerRequest', {
  portId: [1, 'string'],
  /** A client's id to ask about the routes over it, and empty to ask about the port itself. */
  channelId: [2, 'string'],
});
export const QueryOwnerResponse = message('portcullis.port.v1.QueryOwnerResponse', { module: [1, 'string'] });

/** A port and a client over which its holder has sent or taken a packet of IBC v2. */
const UsedRoute = message('portcullis.port.v1.UsedRoute', { portId: [1, 'string'], clientId: [2, 'string'] });
export const QueryRoutesRequest = message('portcullis.port.v1.QueryRoutesRequest', {
  pagination: [1, PageRequest],
});
export const QueryRoutesResponse = message('portcullis.port.v1.QueryRoutesResponse', {
  routes: [1, UsedRoute, 'repeated'],
  pagination: [2, PageResponse],
});
