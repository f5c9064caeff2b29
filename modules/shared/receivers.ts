import type { QueryContext } from 'portcullis/sdk';

/** As ibc-go blocks its modules' accounts, where tokens would lie for good. */
export function refuseShipped(ctx: QueryContext, receiver: string): void {
  const name = ctx.moduleInfo({ address: receiver })?.name;
  if (name === ctx.self.name || name === 'transfer' || name?.startsWith('ibc/'))
    throw new Error(`the module ${name} cannot be the receiver`);
}
