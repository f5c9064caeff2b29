const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

/** With separators, and every digit. */
export const digits = (number: string | number): string => BigInt(number).toLocaleString('en');

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${digits(number)} ${number === 1 ? noun : plural}`;

export function size(bytes: number): string {
  if (bytes < 1024) return count(bytes, 'byte');
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export const abridge = (text: string): string =>
  text.length > 20 ? `${text.slice(0, 10)}…${text.slice(-6)}` : text;

/** In its two largest units, such as `13 d 23 h`. */
export function duration(seconds: number): string {
  const index = UNITS.findIndex(([, length]) => seconds >= length);
  const [large, small] = index < 0 ? [] : UNITS.slice(index);
  if (large === undefined) return '0 s';
  const rest = small === undefined ? 0 : Math.floor((seconds % large[1]) / small[1]);
  return `${Math.floor(seconds / large[1])} ${large[0]}${rest > 0 ? ` ${rest} ${small?.[0]}` : ''}`;
}

export const utc = (time: string): string => time.replace('T', ' ').replace(/(\.\d+)?Z/, ' UTC');
