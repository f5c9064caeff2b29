// The messages of an account on another chain and their responses, as ICS-27 and GMP both carry them.
import { utf8, type JsonMessage, type QueryContext } from 'portcullis/sdk';
import { decodeProtobuf, encodeProtobuf, type Decoded } from 'portcullis/sdk/remote';

const ANY = { typeUrl: [1, 'string'], value: [2, 'bytes'] } as const;
export type Packed = Decoded<typeof ANY>;

const COSMOS_TX = { messages: [1, ANY, 'repeated'] } as const;
/** Before its version 0.46 the Cosmos SDK wrote the first field, whose entries have the same form. */
const TX_MSG_DATA = { data: [1, ANY, 'repeated'], responses: [2, ANY, 'repeated'] } as const;

/** As many as an account submits at once. */
export const MAX_MESSAGES = 256;

export const encodeTx = (messages: readonly Packed[]): Uint8Array => encodeProtobuf(COSMOS_TX, { messages });

export const decodeTx = (bytes: Uint8Array): Packed[] => decodeProtobuf(COSMOS_TX, bytes).messages;

/** The chain takes each message only as it would write it, which is ibc-go's rule. */
export function decodeJsonTx(ctx: QueryContext, bytes: Uint8Array): Packed[] {
  const json = JSON.parse(utf8.decode(bytes)) as { messages?: (JsonMessage | null)[] } | null;
  if (!Array.isArray(json?.messages) || Object.keys(json).length > 1)
    throw new Error('a transaction in JSON has a list of messages, and nothing else');
  return json.messages.map((message) => {
    if (typeof message?.['@type'] !== 'string') throw new Error('a message in JSON must have an "@type"');
    return ctx.codec.encodeMessage(message);
  });
}

export function encodeResponses(responses: readonly Packed[]): Uint8Array {
  return encodeProtobuf(TX_MSG_DATA, {
    responses: responses.map(({ typeUrl, value }) => ({ typeUrl, value })),
  });
}

export function decodeResponses(bytes: Uint8Array): Uint8Array[] {
  const { data, responses } = decodeProtobuf(TX_MSG_DATA, bytes);
  return (responses.length > 0 ? responses : data).map(({ value }) => value);
}
