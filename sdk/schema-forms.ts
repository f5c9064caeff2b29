// What a schema remembers of how it was made. It holds only what it was given, since on `jit` each call makes it anew.

export interface Bounds<Bound> {
  readonly min?: Bound;
  readonly max?: Bound;
}

export type Literal = string | number | boolean | null;

/** What is typed as unknown here is another schema, or any function that serves as one. */
export type Form = { readonly bounds?: Bounds<number | bigint> | undefined } & (
  | { readonly type: 'string' | 'integer' | 'bigint' | 'boolean' | 'bytes' | 'unknown' | 'address' | 'denom' }
  | { readonly type: 'oneOf'; readonly choices: readonly string[] }
  | { readonly type: 'literal'; readonly value: Literal }
  | { readonly type: 'coin'; readonly denoms: readonly string[] | undefined }
  | { readonly type: 'handle'; readonly kind: string }
  | { readonly type: 'optional' | 'array' | 'coins'; readonly item: unknown }
  | { readonly type: 'record'; readonly key: unknown; readonly item: unknown }
  | { readonly type: 'union'; readonly options: readonly unknown[] }
  | { readonly type: 'object'; readonly fields: Readonly<Record<string, unknown>> }
);

type Check<Value> = (value: unknown, path?: string) => Value;

export function withForm<Value>(form: Form, check: Check<Value> & { form?: Form }): Check<Value> {
  check.form = form;
  return check;
}

/** Undefined for a function of the author's own. */
export function formOf(check: unknown): Form | undefined {
  return (check as { form?: Form } | undefined)?.form;
}
