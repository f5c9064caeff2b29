// In a page, this stands in for sandbox/bundle.ts.
import { fail } from '../../../codec/errors.ts';

export function bundleModule(): never {
  return fail(
    'NOT_SUPPORTED',
    'a browser cannot bundle a module from a path or from source; give as `code` what `portcullis build` wrote, or a `codeHash`',
  );
}
