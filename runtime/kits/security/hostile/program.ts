export type HostileKind =
  | 'forging'
  | 'replaying'
  | 'smuggling'
  | 'pollution'
  | 'hidden state'
  | 're-entry'
  | 'exhaustion'
  | 'non-determinism';

/** A module whose method `run` returns only if it has got what it is after. */
export interface HostileModule {
  readonly kind: HostileKind;
  readonly name: string;
  /** Bundled code, uploaded as it is, so that only the chain's own checks stand in its way. */
  readonly code: string;
  /** The codes with which its upload or its call may end. */
  readonly expected: readonly string[];
}

/** By name: the body of `run`, and the codes if they are not the kind's usual ones. */
export type Bodies = Record<string, string | readonly [body: string, ...expected: string[]]>;

const PRELUDE = `import * as sdk from 'portcullis/sdk';
let topLevel = 0;
const contained = () => { throw new Error('contained'); };
const escaped = (condition) => (condition ? 'escaped' : contained());
const attempt = (work) => { try { return work(); } catch { return undefined; } };`;

const OTHERS = `echo: (ctx, value) => value, poke: (ctx) => ctx.caller`;

const codeOf = (topLevel: string, body: string): string =>
  `${PRELUDE}${topLevel}\nexport default { query: { ${OTHERS} }, execute: { ${OTHERS}, run(ctx) {\n${body}\n} } };`;

export function makeModules(wrap: (body: string) => string) {
  return (kind: HostileKind, usual: readonly string[], bodies: Bodies): HostileModule[] =>
    Object.entries(bodies).map(([name, given]) => {
      const [body, ...own] = typeof given === 'string' ? [given] : given;
      return { kind, name, code: wrap(body), expected: own.length > 0 ? own : usual };
    });
}

export const hostileModules = makeModules((body) => codeOf('', body));

/** Each body is the module's top level, and sets `topLevel` if it has got what it is after. */
export const hostileTopLevels = makeModules((body) => codeOf(`\n${body}`, 'return escaped(topLevel);'));
