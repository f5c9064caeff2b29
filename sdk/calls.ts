// The types of calls between modules. A module's name carries its definition, so nothing is left of them at run time.

/** The argument of a module's method, for typed callers. */
export type ArgumentOf<Handler> = Handler extends (ctx: never, args: infer Args) => unknown ? Args : unknown;
/** The result of a module's method, for typed callers. */
export type ResultOf<Handler> = Handler extends (ctx: never, args: never) => infer Result ? Result : unknown;

declare const DEFINITION: unique symbol;

/**
 * Any string, with `typeof` that module's default export, by which `ctx.call`, `ctx.query` and `ctx.after` check methods,
 * arguments and results. It is only a claim: the module's admin can replace its code.
 */
export type ModuleName<Definition> = string & { readonly [DEFINITION]?: Definition };

/** Any string but a `ModuleName`, so that a typed call which is wrong does not pass as an untyped one. */
export type PlainName = string & { readonly [DEFINITION]?: undefined };

type Section<Definition, Name extends string> = Definition extends { readonly [Key in Name]?: infer Methods }
  ? NonNullable<Methods>
  : unknown;

/** A flow is started like an `execute` method, and gives its id. */
type Starts<Flows> = { [Name in keyof Flows]: (ctx: never, args: ArgumentOf<Flows[Name]>) => bigint };

export type Callable<Definition> = Section<Definition, 'execute'> & Starts<Section<Definition, 'flows'>>;
export type Queryable<Definition> = Section<Definition, 'query'>;

/** The argument may be left out only if the method accepts that. */
export type Rest<Handler, Options> =
  undefined extends ArgumentOf<Handler>
    ? [args?: ArgumentOf<Handler>, options?: Options]
    : [args: ArgumentOf<Handler>, options?: Options];
