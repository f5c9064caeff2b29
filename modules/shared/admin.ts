import type { QueryContext } from 'portcullis/sdk';

/** The admin of a shipped module is the chain's authority, unless that has handed it on. */
export function requireAdmin(ctx: QueryContext): void {
  const { name } = ctx.self;
  if (ctx.sender !== ctx.moduleInfo(name)?.admin) throw new Error(`only the admin of ${name} can do that`);
}
