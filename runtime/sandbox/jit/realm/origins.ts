// Where something went wrong, for the log alone. Module code never sees an origin.

interface CallSite {
  getFileName(): string | null | undefined;
  getFunctionName(): string | null;
  getLineNumber(): number | null;
  getEnclosingLineNumber(): number | null;
  getEnclosingColumnNumber(): number | null;
}

export const FRAMES = 16;
const NativeError = Error;
const { captureStackTrace } = Error;

NativeError.stackTraceLimit = FRAMES;
// The engine's own formatting would call an error's getters, and search each receiver for a method's name.
NativeError.prepareStackTrace = (_error, sites) => sites;

export function captureOrigin(): object {
  const origin = {};
  captureStackTrace(origin);
  return origin;
}

/** Makes an error that records no stack. `make` must run no module code. */
export function withoutStack<Result>(make: () => Result): Result {
  NativeError.stackTraceLimit = 0;
  try {
    return make();
  } finally {
    NativeError.stackTraceLimit = FRAMES;
  }
}

function sitesOf(origin: object): CallSite[] {
  return (origin as { stack?: CallSite[] }).stack ?? [];
}

function nameOf(site: CallSite): string {
  const name = site.getFunctionName() ?? '';
  return name.length > 100 ? '' : name;
}

/** One line for each frame in `file`: its line number, a space, and the function's name. */
export function describeOrigin(origin: object, file: string): string {
  const sites = sitesOf(origin);
  let text = '';
  for (let index = 0; index < sites.length; index++) {
    const site = sites[index] as CallSite;
    if (site.getFileName() === file) text += `\n${site.getLineNumber()} ${nameOf(site)}`;
  }
  return text;
}

/** The innermost function of `file` that is on the stack, and where it starts. */
export function runningFunction(file: string): { line: number; column: number; name: string } | undefined {
  const sites = sitesOf(captureOrigin());
  for (let index = 0; index < sites.length; index++) {
    const site = sites[index] as CallSite;
    if (site.getFileName() !== file) continue;
    const line = site.getEnclosingLineNumber() ?? 0;
    return { line, column: site.getEnclosingColumnNumber() ?? 0, name: nameOf(site) };
  }
  return undefined;
}
