import { base64, type Context, type Packet } from 'portcullis/sdk';
import { PORT, type Call } from './packet-data.ts';

type Path = Pick<Packet, 'sourceChannel' | 'destinationChannel' | 'sequence'>;

/** With ibc-go's attributes. */
export function emitCall(ctx: Context, type: string, call: Call, path: Path, more: object = {}): void {
  ctx.emit(type, {
    ...call,
    salt: base64.encode(call.salt),
    payload: base64.encode(call.payload),
    source_client: path.sourceChannel,
    destination_client: path.destinationChannel,
    source_port: PORT,
    destination_port: PORT,
    sequence: path.sequence,
    ...more,
  });
}
