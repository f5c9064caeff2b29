// What a module finds around it. This runs inside QuickJS, under the meter, and once: the base image holds the outcome.
// Nothing here guards the host. It keeps the language the same on both engines, and one part of a module from another.
import type { Kernel, LibraryFactory } from '../../../../sdk/contract/kernel.ts';
import { endTopLevel, removeFixedAnswers } from '../../top-level.ts';
import type { Natives, Roots } from '../natives.ts';
import { FIRST_RELEASE_MARK } from '../steps.ts';
import { installBuiltIns } from './built-ins.ts';
import { explain, hostError, refuseAsync } from './errors.ts';
import { harden } from './harden.ts';
import { define } from './members.ts';
import { WEB_GLOBALS } from './web-globals.ts';

/** The global through which the SDK reaches the source that exports it. */
const LENT = 'lentSdk';

function toBigint(hexadecimal: string): bigint {
  return BigInt.asIntN(4 * hexadecimal.length, BigInt(`0x${hexadecimal}`));
}

/** The library's own top level runs between the two calls, and so finds the realm as a module does. */
export default function startRealm(natives: Natives): (createLibrary: LibraryFactory) => Roots {
  // It goes with the other globals that a module does not get.
  const isOfFirstRelease = FIRST_RELEASE_MARK in globalThis;
  const builtIns = installBuiltIns(natives);
  if (isOfFirstRelease) removeFixedAnswers();
  const { call } = natives;
  const kernel: Kernel = {
    call: (operation, ...parameters) => call(operation, parameters),
    error: (code, message) => hostError(code, message),
  };
  return (createLibrary) => {
    const library = createLibrary(kernel);
    harden([builtIns, library, Object.values(WEB_GLOBALS)], natives.markBuiltIn);
    if (!isOfFirstRelease) define(globalThis, WEB_GLOBALS);
    Object.defineProperty(globalThis, LENT, { value: library.sdk, configurable: true });
    return {
      sdkSource: `export const { ${Object.keys(library.sdk).join(', ')} } = ${LENT}; delete globalThis.${LENT};`,
      objectPrototype: Object.prototype,
      enter(definition, request) {
        endTopLevel();
        return library.enter(definition, request);
      },
      toHandle: library.toHandle,
      fromHandle: library.fromHandle,
      toBigint,
      hostError,
      refuseAsync,
      explain,
    };
  };
}
