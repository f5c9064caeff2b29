import type { Codec, QueryContext } from '../context.ts';

/** One message for `flow.remote`. */
export interface RemoteMessage<Response = unknown> {
  readonly typeUrl: string;
  /** `address` is the module's account on the other chain, which must be the message's signer. */
  encode(address: string, ctx: QueryContext): Uint8Array;
  decode(response: Uint8Array, codec: Codec): Response;
}

/** One query for `flow.query`. */
export interface RemoteQuery<Answer = unknown> extends Omit<RemoteMessage<Answer>, 'typeUrl'> {
  /** As in gRPC, such as `/cosmos.bank.v1beta1.Query/Balance`. */
  readonly path: string;
}

/** Which of the module's accounts on other chains. */
export type RemoteAccount = (
  | {
      /** By ICS-27. The account is registered, or its channel reopened, when that is needed. */
      readonly connection: string;
      readonly client?: undefined;
    }
  | {
      /** By GMP, over IBC v2. */
      readonly client: string;
      /** That of the other chain's addresses, such as `cosmos`. */
      readonly prefix: string;
      /** Up to 32 bytes. Each salt has an account of its own. */
      readonly salt?: Uint8Array | undefined;
      /** The default is `application/x-solidity-abi`. */
      readonly encoding?: string | undefined;
      readonly connection?: undefined;
    }
) & {
  /** In nanoseconds, for the packet and again for a handshake before it. The default is ten minutes. */
  readonly timeout?: bigint | undefined;
  /** For what the flow does if a handshake outlasts that, as in `flow.sleep`. */
  readonly gas?: number | bigint | undefined;
};

type Decodings<Items> = {
  -readonly [Index in keyof Items]: Items[Index] extends { decode(...all: never): infer Value }
    ? Value
    : never;
};

/** After `error` or `timeout`, nothing has run on the other chain. */
type Outcome<Success> =
  | ({ readonly outcome: 'success'; readonly address: string; readonly error?: undefined } & Success)
  | (Absent<Success> & { readonly outcome: 'error'; readonly address: string; readonly error: string })
  /** It has no address if the account's channel did not open in time. */
  | (Absent<Success> & {
      readonly outcome: 'timeout';
      readonly address?: string;
      readonly error?: undefined;
    });
type Absent<Fields> = { readonly [Name in keyof Fields]?: undefined };

export type RemoteOutcome<Messages = readonly RemoteMessage[]> = Outcome<{
  readonly responses: Decodings<Messages>;
}>;

export type QueryOutcome<Queries = readonly RemoteQuery[]> = Outcome<{
  /** Of the other chain's block in which all were answered. */
  readonly height: bigint;
  readonly answers: Decodings<Queries>;
}>;
