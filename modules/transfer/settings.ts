// The modules that extend transfers. A plain transfer reads none of this.
import { schema, storedItem, type Context, type QueryContext } from 'portcullis/sdk';
import { requireAdmin } from '../shared/admin.ts';

interface Settings {
  readonly guard: string | null;
  readonly callbacks: string | null;
  /** By the memo's key. */
  readonly handlers: Readonly<Record<string, string>>;
}

const stored = storedItem<Settings>('settings');

/** Only the authority can deploy under the default names. */
export function settings(ctx: QueryContext): Settings {
  return (
    stored.get(ctx) ?? {
      guard: 'ibc/rate-limit',
      callbacks: 'ibc/callbacks',
      handlers: { forward: 'ibc/forward' },
    }
  );
}

/** Null names no module, and what is left out stays. */
export function configure(ctx: Context, args: Partial<Record<keyof Settings, unknown>>): void {
  requireAdmin(ctx);
  const module = (name: unknown, path?: string): string | null | undefined => {
    if (name === undefined || name === null) return name;
    const found = ctx.moduleInfo(schema.string()(name, path));
    if (found === undefined) throw new Error(`${path} names no module`);
    return found.name;
  };
  const { handlers, ...named } = schema.object({
    guard: module,
    callbacks: module,
    handlers: schema.optional(schema.record(schema.string({ min: 1, max: 64 }), module)),
  })(args);
  const before = settings(ctx);
  const kept = Object.entries({ ...before.handlers, ...handlers }).filter(([, name]) => name);
  const after = { ...before, ...named, handlers: Object.fromEntries(kept) } as Settings;
  stored.set(ctx, after);
  ctx.emit('configure', { settings: JSON.stringify(after) });
}
