// A rollup's inbox. It takes a batch only with proof that the batch was published on Celestia, so anyone can
// download every batch that it lists.
import { checked, defineModule, schema, storedItem, storedMap } from 'portcullis/sdk';

const Settings = schema.object({
  /** The Celestia client that the deployer trusts. */
  client: schema.string(),
  namespace: schema.bytes({ min: 29, max: 29 }),
  /** If given, only blobs that this Celestia account signed are batches. */
  sequencer: schema.optional(schema.bytes({ min: 20, max: 20 })),
});

interface Batch {
  readonly hash: Uint8Array;
  readonly size: number;
  readonly height: bigint;
  /** The place of its first share in that Celestia block. */
  readonly start: number;
}

const settings = storedItem<ReturnType<typeof Settings>>('settings');
const count = storedItem<number>('count');
const batches = storedMap<Batch>('batches');

export default defineModule({
  funds: 'none',
  init: checked(Settings, (ctx, args) => settings.set(ctx, args)),
  execute: {
    /** Anyone may submit. Returns the batch's number. */
    submit: checked(
      schema.object({ data: schema.bytes(), proof: schema.bytes() }),
      (ctx, { data, proof }) => {
        const { client, namespace, sequencer } = settings.get(ctx)!;
        const { height, start } = ctx.clients
          .get(client)
          .verifyBlob({ namespace, data, signer: sequencer, proof });

        const number = count.get(ctx) ?? 0;
        const last = batches.get(ctx, `${number - 1}`);
        if (last && (height < last.height || (height === last.height && start <= last.start))) {
          throw new Error('this batch was not published after the last one');
        }
        batches.set(ctx, `${number}`, { hash: ctx.crypto.sha256(data), size: data.length, height, start });
        count.set(ctx, number + 1);
        ctx.emit('batch', { number, celestia_height: height });
        return number;
      },
    ),
  },
  query: {
    count: (ctx) => count.get(ctx) ?? 0,
    batch: checked(schema.integer({ min: 0 }), (ctx, number) => batches.get(ctx, `${number}`)),
  },
});
