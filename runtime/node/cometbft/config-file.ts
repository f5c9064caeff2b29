// What a node warns of in CometBFT's config.toml.
import { existsSync } from 'node:fs';
import { readTextFile } from '../../codec/text-file.ts';
import { shortTimeouts, USUAL_TIMEOUTS, type Timeouts } from '../timeouts.ts';

const MAX_CONFIG_BYTES = 1024 * 1024;
const MILLISECONDS_IN: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  ms: 1,
  s: 1e3,
  m: 6e4,
  h: 36e5,
};

/** One of Go's, such as `1m30.5s`. A bare number is in nanoseconds. */
function readDuration(text: string): number {
  const parts = text.replaceAll('_', '').matchAll(/([\d.]+)([a-zµ]*)/g);
  return [...parts].reduce(
    (sum, [, amount, unit]) => sum + Number(amount) * (MILLISECONDS_IN[unit || 'ns'] ?? 0),
    0,
  );
}

/** CometBFT passes over these in any table, and a line that is added at the file's end is in one. */
const TOP_LEVEL_KEY =
  /^.+\.(priv_validator_(?:laddr|key_file|state_file)|proxy_app|abci|moniker|db_backend|db_dir|log_level|log_format|genesis_file|node_key_file|filter_peers)$/;

const readConfig = (path: string): string => (existsSync(path) ? readTextFile(path, MAX_CONFIG_BYTES) : '');

/** Each as `table.key`, with the text of its value. */
function* settingsIn(text: string): Generator<[string, string]> {
  let table = '';
  for (const line of text.split('\n')) {
    const [, header] = /^\s*\[\s*([\w.]+)\s*\]/.exec(line) ?? [];
    if (header !== undefined) table = `${header}.`;
    const [, key, value = ''] = /^\s*([\w.]+)\s*=([^#]*)/.exec(line) ?? [];
    if (key !== undefined) yield [table + key, value];
  }
}

/** From the text of a config.toml. CometBFT's default stands for a timeout that it leaves out. */
export function readTimeouts(text: string): Timeouts {
  const timeouts = { ...USUAL_TIMEOUTS };
  for (const [key, value] of settingsIn(text)) {
    const name = key.replace(/^consensus\.|.*/, '');
    if (Object.hasOwn(timeouts, name)) timeouts[name as keyof Timeouts] = readDuration(value);
  }
  return timeouts;
}

export function misplacedSettings(path: string): string | undefined {
  const keys = [...settingsIn(readConfig(path))].flatMap(([key]) => TOP_LEVEL_KEY.exec(key)?.[1] ?? []);
  if (keys.length === 0) return undefined;
  return `CometBFT passes over ${keys.join(' and ')} in ${path}; it belongs above the first [section]`;
}

/** Gives the function that says what is wrong with the file's timeouts for a block gas. CometBFT too reads it only once. */
export function timeoutsCheck(path: string): (blockGas: bigint) => string | undefined {
  const given = readTimeouts(readConfig(path));
  return (blockGas) => {
    const lines = shortTimeouts(given, blockGas);
    if (lines.length === 0) return undefined;
    return (
      `a slow block of ${blockGas} gas can outlast the consensus timeouts and stall the chain; ` +
      `lower the block gas, or restart with this under [consensus] in ${path}: ${lines.join(', ')}`
    );
  };
}
