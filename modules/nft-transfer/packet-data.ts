// ICS-721's packets and acks, as its specification and cw-ics721 write them.
import { base64, schema, utf8, type Schema } from 'portcullis/sdk';

export interface Metadata {
  readonly uri?: string | undefined;
  readonly data?: Uint8Array | undefined;
}

export interface Token extends Metadata {
  readonly id: string;
}

export interface NftData {
  /** The class with its whole trace, such as `nft-transfer/channel-0/stars1…`. */
  readonly path: string;
  readonly classMetadata: Metadata;
  readonly tokens: readonly Token[];
  readonly sender: string;
  readonly receiver: string;
  readonly memo: string | undefined;
}

function text(maxBytes: number, required = true): Schema<string> {
  return (value, path) => {
    const given = schema.string()(value, path);
    if (required && given.trim() === '') throw new Error(`${path} is blank`);
    // A UTF-16 unit takes at most three bytes, so most texts need not be encoded.
    if (given.length * 3 > maxBytes && utf8.encode(given).length > maxBytes)
      throw new Error(`${path} is over ${maxBytes} bytes`);
    return given;
  };
}

/** With these limits one token and its class fit in a packet, so what has come in can go home again. */
export const fields = {
  path: text(4096),
  tokenId: text(256),
  address: text(2048),
  uri: text(16_384, false),
  data: schema.bytes({ max: 49_152 }),
  memo: text(32_768, false),
  list: <Item>(item: Schema<Item>): Schema<Item[]> => schema.array(item, { min: 1, max: 256 }),
};

/** Go writes what is absent as empty, and cw-ics721 as null. */
function metadata(uri: string | undefined, data: Uint8Array | undefined): Metadata {
  return { uri: uri || undefined, data: data?.length ? data : undefined };
}

export function decodeData(bytes: Uint8Array): NftData {
  const { object, optional, array } = schema;
  const encoded: Schema<Uint8Array> = (value, path) =>
    fields.data(base64.decode(schema.string()(value, path)), path);
  const packet = object({
    classId: fields.path,
    classUri: optional(fields.uri),
    classData: optional(encoded),
    tokenIds: fields.list(fields.tokenId),
    tokenUris: optional(array(fields.uri)),
    tokenData: optional(array(encoded)),
    sender: fields.address,
    receiver: fields.address,
    memo: optional(fields.memo),
  })(JSON.parse(utf8.decode(bytes)), 'packet');

  const { tokenIds, tokenUris = [], tokenData = [], sender, receiver, memo } = packet;
  if ([tokenUris, tokenData].some(({ length }) => length > 0 && length !== tokenIds.length))
    throw new Error('packet.tokenUris and packet.tokenData must each be as long as packet.tokenIds');
  return {
    path: packet.classId,
    classMetadata: metadata(packet.classUri, packet.classData),
    tokens: tokenIds.map((id, index) => ({ id, ...metadata(tokenUris[index], tokenData[index]) })),
    sender,
    receiver,
    memo,
  };
}

/** What is empty is left out, since cw-ics721 refuses an empty `classUri` or `classData`. */
export function encodeData({ path, classMetadata, tokens, sender, receiver, memo }: NftData): Uint8Array {
  const encoded = ({ data }: Metadata): string => (data === undefined ? '' : base64.encode(data));
  const unlessBlank = (list: string[]): string[] | undefined => (list.some(Boolean) ? list : undefined);
  return utf8.encode(
    JSON.stringify({
      classId: path,
      classUri: classMetadata.uri || undefined,
      classData: encoded(classMetadata) || undefined,
      tokenIds: tokens.map(({ id }) => id),
      tokenUris: unlessBlank(tokens.map(({ uri }) => uri ?? '')),
      tokenData: unlessBlank(tokens.map(encoded)),
      sender,
      receiver,
      memo: memo || undefined,
    }),
  );
}

/** The specification calls the key `success`, and the chains that run it `result`. */
export function isSuccess(acknowledgement: Uint8Array): boolean {
  const keys = Object.keys(JSON.parse(utf8.decode(acknowledgement)) ?? {});
  const key = keys.length === 1 ? keys[0] : undefined;
  if (key === 'result' || key === 'success') return true;
  if (key === 'error') return false;
  // A refund on a guess could leave a token alive on two chains.
  throw new Error('the acknowledgement is neither a result nor an error');
}
