import { createHash } from 'node:crypto';
import * as schemas from '../../runtime/codec/schemas/transfer.ts';

export const [SUCCESS, ERROR] = ['{"result":"AQ=="}', '{"error":"no"}'];
export const TEN_MINUTES = 600_000_000_000n;

export const voucherOf = (path) => `ibc/${createHash('sha256').update(path).digest('hex').toUpperCase()}`;

export const packetData = ({ data }) => JSON.parse(Buffer.from(data).toString());

export const openTransfer = (link) =>
  link.openChannel({ portA: 'transfer', portB: 'transfer', version: 'ics20-1' });

export const ask = (chain, method, request) =>
  chain.queryService(
    `/ibc.applications.transfer.v1.Query/${method}`,
    schemas[`Query${method}Request`],
    schemas[`Query${method}Response`],
    request,
  );

export const supplyOf = ({ application }, denom) =>
  application.machine.bank.supply(application.scratchState(), denom);

export const escrowed = (chain, channelId, denom) =>
  chain.balance(ask(chain, 'EscrowAddress', { portId: 'transfer', channelId }).escrowAddress, denom);
