// Where QuickJS does something other than V8 that an honest module could meet, it is made to do the same.
import { isError } from './errors.ts';
import { define, getterOf } from './members.ts';

const LINE_ENDS: Record<string, string> = {
  '\n': '\\n',
  '\r': '\\r',
  '\u2028': '\\u2028',
  '\u2029': '\\u2029',
};

/** An array that holds itself is written as nothing the second time. */
function joinCycles(): void {
  const { join } = Array.prototype;
  const joining: unknown[] = [];
  define(Array.prototype, {
    join(separator?: string): string {
      if (joining.includes(this)) return '';
      joining.push(this);
      try {
        return join.call(this, separator);
      } finally {
        joining.pop();
      }
    },
  });
}

/** An error's stack is hidden from `Object.keys` and JSON, even once it has been assigned. */
function hideAssignedStacks(): void {
  Object.defineProperty(Error.prototype, 'stack', {
    set(this: object, value: unknown) {
      Object.defineProperty(this, 'stack', {
        value,
        writable: true,
        enumerable: !isError(this),
        configurable: true,
      });
    },
  });
}

/** QuickJS takes NaN for a name and not for an index, so a store there would make a property. */
function dropStoresAtNaN(): void {
  const { prototype } = Object.getPrototypeOf(Uint8Array) as Uint8ArrayConstructor;
  const { fill } = prototype;
  define(prototype, {
    set NaN(value: number) {
      // The value is converted all the same.
      fill.call(this, value, 0, 0);
    },
  });
}

function escapeLineEnds(): void {
  const sourceOf = getterOf<string>(RegExp.prototype, 'source');
  define(RegExp.prototype, {
    get source(): string {
      return sourceOf(this).replace(
        /\\[^]|[\n\r\u2028\u2029]/g,
        (piece) => LINE_ENDS[piece.slice(-1)] ?? piece,
      );
    },
  });
}

export function likenToV8(): void {
  joinCycles();
  hideAssignedStacks();
  dropStoresAtNaN();
  escapeLineEnds();
}
