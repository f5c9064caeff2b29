// Finds the method that a REST path names.
import { fail, quote } from '../../codec/errors.ts';
import { NODE_LIMITS } from '../limits.ts';
import { METHODS, type Method } from '../services/methods.ts';

interface Route {
  readonly method: Method;
  readonly verb: string;
  /** A segment is either `text` or a `field`. */
  readonly segments: readonly { readonly text: string; readonly field: string | undefined }[];
  /** Whether the last field takes all that is left. */
  readonly isOpen: boolean;
}

export interface Match {
  readonly method: Method;
  readonly fields: readonly (readonly [name: string, text: string])[];
}

/** Two pairs of methods share a path, so that a Go node serves only one of each. Here the segment's form decides. */
const FORMS: Record<string, RegExp> = {
  '/cosmos.auth.v1beta1.Query/AddressStringToBytes': /^[a-z][a-z\d]*1[02-9ac-hj-np-z]{38,}$/,
  '/ibc.applications.rate_limiting.v1.Query/RateLimitsByChannelOrClientID': /^(channel|\d\d-[\w-]+)-\d+$/,
};

/** The first to fit is taken: fixed text comes before a field, as in `blocks/latest` and `blocks/{height}`. */
function rankOf({ method, segments, isOpen }: Route): string {
  const kinds = segments.map(({ field }) => (field === undefined ? 'a' : 'b')).join('');
  return `${isOpen ? 'b' : 'a'}${kinds}${method.path in FORMS ? 'a' : 'b'}`;
}

const ROUTES: readonly Route[] = METHODS.flatMap((method) =>
  method.rest.map(({ verb, template }) => ({
    method,
    verb,
    segments: template
      .split('/')
      .slice(1)
      .map((text) => ({ text, field: /^\{(\w+)/.exec(text)?.[1] })),
    isOpen: template.endsWith('=**}'),
  })),
).sort((left, right) => rankOf(left).localeCompare(rankOf(right), 'en'));

function fits({ method, segments, isOpen }: Route, parts: readonly string[]): boolean {
  return (
    (isOpen ? parts.length >= segments.length - 1 : parts.length === segments.length) &&
    segments.every(({ text, field }, position) => field !== undefined || text === parts[position]) &&
    (FORMS[method.path]?.test(parts.at(-1) as string) ?? true)
  );
}

export function decodeComponent(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return fail('INVALID_REQUEST', `${quote(text)} is not percent-encoded UTF-8`);
  }
}

export function findRoute(verb: string, path: string): Match {
  // A base address is often written with a slash at its end.
  const segments = path
    .replace(/^\/+/, '')
    .replace(/\/$/, '')
    .split('/', NODE_LIMITS.pathSegments + 1);
  if (segments.length > NODE_LIMITS.pathSegments)
    fail('INVALID_REQUEST', `a path has at most ${NODE_LIMITS.pathSegments} segments`);
  const parts = segments.map(decodeComponent);
  const fitting = ROUTES.filter((route) => fits(route, parts));
  const route = fitting.find((each) => each.verb === verb);
  if (route === undefined) {
    const problem = fitting[0] ? `takes ${fitting[0].verb}` : 'is no route; GET / lists them';
    fail('UNKNOWN_REQUEST', `Not Implemented: ${quote(path)} ${problem}`);
  }
  const last = route.segments.length - 1;
  const fields = route.segments.flatMap(({ field }, position): [string, string][] =>
    field === undefined
      ? []
      : [[field, parts.slice(position, position === last ? undefined : position + 1).join('/')]],
  );
  return { method: route.method, fields };
}

export function listRoutes(): string[] {
  return METHODS.flatMap(({ rest }) => rest.map(({ verb, template }) => `${verb} ${template}`));
}
