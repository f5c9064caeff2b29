// The application's standard error, on its way to the node's.
import type { Readable } from 'node:stream';

const LONGEST_HELD_LINE = 65_536;

/** Passes on whole lines, so that two logs do not mix, and nothing that could steer a terminal. */
export function relayLog(from: Readable, write: (text: string) => unknown): void {
  let held = '';
  const pass = (length: number): void => {
    if (length > 0) write(held.slice(0, length).replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, '\ufffd'));
    held = held.slice(length);
  };
  from.setEncoding('utf8');
  from.on('data', (text: string) => {
    held += text;
    pass(held.lastIndexOf('\n') + 1);
    if (held.length > LONGEST_HELD_LINE) pass(held.length);
  });
  from.on('end', () => pass(held.length));
}
