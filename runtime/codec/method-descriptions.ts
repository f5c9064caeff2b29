// What a module says of its methods. This imports nothing, so that a page's code can be checked against it.

export const KINDS = ['execute', 'flow', 'query', 'init', 'migrate', 'callback'] as const;

export interface Bounds<Bound> {
  readonly min?: Bound;
  readonly max?: Bound;
}

/** JSON, with a bigint's bounds in decimal. `custom` is a function of the author's own, or a part beyond a limit. */
export type SchemaDescription =
  | { readonly type: 'boolean' | 'address' | 'denom' | 'unknown' | 'custom' }
  | ({ readonly type: 'string' | 'bytes' | 'integer' } & Bounds<number>)
  | ({ readonly type: 'bigint' } & Bounds<string>)
  | ({ readonly type: 'coin'; readonly denoms?: readonly string[] } & Bounds<string>)
  | { readonly type: 'oneOf'; readonly choices: readonly string[] }
  | { readonly type: 'literal'; readonly value: string | number | boolean | null }
  | { readonly type: 'handle'; readonly kind: string }
  | { readonly type: 'optional' | 'coins'; readonly item: SchemaDescription }
  | ({ readonly type: 'array'; readonly item: SchemaDescription } & Bounds<number>)
  | ({
      readonly type: 'record';
      readonly key: SchemaDescription;
      readonly item: SchemaDescription;
    } & Bounds<number>)
  | { readonly type: 'union'; readonly options: readonly SchemaDescription[] }
  | { readonly type: 'object'; readonly fields: readonly { name: string; schema: SchemaDescription }[] };

/** All of it is the module's own word, and its text is anyone's. */
export interface MethodDescription {
  /** A callback is named like `transfer.onReceived`. */
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
  /** Null unless `checked` made the method. */
  readonly schema: SchemaDescription | null;
  /** The denominations that it takes. */
  readonly funds: 'any' | readonly string[];
  /** Its rule is a function, and `funds` is what that gives now, to no sender. */
  readonly fundsVary: boolean;
}
