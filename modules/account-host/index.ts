// The host of ICS-27's interchain accounts. It is granted one port, and signs only for addresses derived from its own.
import { checked, defineModule, schema, type QueryContext } from 'portcullis/sdk';
import { labelOf, onChanOpenConfirm, onChanOpenTry } from './accounts.ts';
import { params, updateParams } from './params.ts';
import { onRecvPacket } from './receive.ts';

export default defineModule({
  funds: 'none',
  execute: { updateParams },
  query: {
    params,
    /** Whether or not the account has been opened. */
    address: checked(
      schema.object({ connection: schema.string(), port: schema.string() }),
      (ctx: QueryContext, { connection, port }) =>
        ctx.accounts.address(labelOf({ connectionId: connection, counterpartyPortId: port })),
    ),
  },
  ibc: {
    onChanOpenInit() {
      throw new Error("only an account's controller opens its channel");
    },
    onChanOpenTry,
    onChanOpenConfirm,
    onRecvPacket,
  },
});
