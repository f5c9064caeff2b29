const SECOND = 1_000_000_000n;
const UNITS: Readonly<Record<string, bigint>> = {
  ns: 1n,
  us: 1000n,
  '\u00b5s': 1000n,
  '\u03bcs': 1000n,
  ms: 1_000_000n,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
};
const MAX_LENGTH = 128;

/** Nanoseconds, from what Go's time.ParseDuration takes, such as `10m` or `1h2.5s`. Undefined for other text. */
export function parseDuration(text: string): bigint | undefined {
  let rest = text.replace(/^[+-]/, '');
  if (rest === '0') return 0n;
  if (rest === '' || rest.length > MAX_LENGTH) return undefined;
  let total = 0n;
  while (rest !== '') {
    const [term = '', whole = '', fraction = '', unit = ''] = /^(\d*)(?:\.(\d*))?([^\d.]+)/.exec(rest) ?? [];
    if (whole + fraction === '' || !Object.hasOwn(UNITS, unit)) return undefined;
    total += (BigInt(whole + fraction) * (UNITS[unit] as bigint)) / 10n ** BigInt(fraction.length);
    rest = rest.slice(term.length);
  }
  return text.startsWith('-') ? -total : total;
}
