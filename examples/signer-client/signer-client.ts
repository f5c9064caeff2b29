// A light client that believes a quorum of ed25519 signers. They attest to the other chain's time at each height,
// and to what its store holds. All messages are JSON, with bytes in hexadecimal:
//
//   the client's data   { domain, keys, threshold }
//   an update           { height: "<revision>-<height>", timestamp: "<nanoseconds>", signatures }
//   a proof             { signatures }
//
// `signatures` has one entry for each key, in order, and null for a key that did not sign.
import {
  defineModule,
  hex,
  schema,
  utf8,
  type ClientInstance,
  type ProofClaim,
  type QueryContext,
} from 'portcullis/sdk';

const Committee = schema.object({
  /** Signed into everything, so that an attestation about one chain is no use for another. */
  domain: schema.string({ min: 1, max: 100 }),
  keys: schema.array(schema.string({ min: 64, max: 64 }), { min: 1, max: 32 }),
  threshold: schema.integer({ min: 1 }),
});
const Signatures = schema.array(schema.optional(schema.string({ min: 128, max: 128 })));
const Update = schema.object({ height: schema.string(), timestamp: schema.bigint(), signatures: Signatures });
const Proof = schema.object({ signatures: Signatures });

const readJson = (bytes: Uint8Array): unknown => JSON.parse(utf8.decode(bytes));

/** The signed bytes are the JSON of `[domain, ...statement]`. */
function isAttested(
  ctx: QueryContext,
  client: ClientInstance,
  statement: unknown[],
  signatures: (string | undefined)[],
): boolean {
  const { domain, keys, threshold } = Committee(readJson(client.data));
  const signed = utf8.encode(JSON.stringify([domain, ...statement]));
  const signers = keys.filter((key, index) => {
    const signature = signatures[index];
    return (
      signature !== undefined && ctx.crypto.verifyEd25519(hex.decode(key), signed, hex.decode(signature))
    );
  });
  return signers.length >= threshold;
}

/** A value of null says that the key is absent. */
function isProved(
  ctx: QueryContext,
  client: ClientInstance,
  claim: ProofClaim,
  value: string | null,
): boolean {
  const { revisionNumber, revisionHeight } = claim.consensusState.height;
  const statement = ['state', `${revisionNumber}-${revisionHeight}`, claim.path.map(hex.encode), value];
  return isAttested(ctx, client, statement, Proof(readJson(claim.proof), 'the proof').signatures);
}

export default defineModule({
  funds: 'none',
  lightClient: {
    initialize(_ctx, client) {
      const { keys, threshold } = Committee(readJson(client.data), 'the committee');
      if (new Set(keys.map((key) => hex.encode(hex.decode(key)))).size < keys.length)
        throw new Error('a key is repeated');
      // Two quorums then share a signer, who can be blamed if they disagree.
      if (threshold * 2 <= keys.length || threshold > keys.length)
        throw new Error('the threshold must be a majority of the keys');
    },

    // The chain freezes the client if two updates give one height different times.
    verifyClientMessage(ctx, client, message) {
      const { height, timestamp, signatures } = Update(readJson(message), 'the update');
      if (!isAttested(ctx, client, ['time', height, `${timestamp}`], signatures))
        throw new Error('too few signers signed the update');
      const [revisionNumber, revisionHeight] = height.split('-').map((part) => BigInt(part)) as [
        bigint,
        bigint,
      ];
      return {
        consensusState: { height: { revisionNumber, revisionHeight }, timestamp, data: new Uint8Array() },
      };
    },

    verifyMembership: (ctx, client, claim) => isProved(ctx, client, claim, hex.encode(claim.value)),
    verifyNonMembership: (ctx, client, claim) => isProved(ctx, client, claim, null),

    recover(_ctx, subject, substitute) {
      const [from, to] = [subject, substitute].map(({ data }) => Committee(readJson(data)).domain);
      if (from !== to) throw new Error('the substitute follows another chain');
    },
  },
});
