// What `npm run search` has found, as it prints them. bench:gas times them, and a test runs each to its end.
import { forever } from './program.js';

export const FOUND = {
  'built-ins: String split (62c369)': {
    gas: 10_000_000,
    endsInLoop: { jit: 'LIMIT' },
    body: forever("text.split('');", "const text = '\\u03b1'.repeat(1000000);"),
  },
};
