import { fail } from '../../codec/errors.ts';
import { ConnectionEnd, State } from '../../codec/schemas/ibc-connection.ts';
import type { Context } from '../../store/context.ts';
import { DecodedRecords } from '../../store/decoded-records.ts';
import { IBC_STORE } from '../client/client-store.ts';
import { connectionErrors } from '../errors.ts';
import { checkConnectionId } from '../identifiers.ts';
import { connectionKey } from '../keys.ts';

const connections = new DecodedRecords(IBC_STORE, (bytes) => ConnectionEnd.decode(bytes), connectionKey);

export function findConnection(context: Context, connectionId: string): ConnectionEnd | undefined {
  checkConnectionId(connectionId);
  return connections.get(context, connectionId);
}

/** With `state`, it must be in that state. */
export function requireConnection(
  context: Context,
  connectionId: string,
  state?: keyof typeof State.values,
): ConnectionEnd {
  const connection =
    findConnection(context, connectionId) ??
    fail(connectionErrors.CONNECTION_NOT_FOUND, `${connectionId} not found`);
  if (state !== undefined && connection.state !== State.values[state]) {
    const actual = Object.keys(State.values)[connection.state];
    fail(
      connectionErrors.INVALID_CONNECTION_STATE,
      `${connectionId} must be in ${state}, but is in ${actual}`,
    );
  }
  return connection;
}
