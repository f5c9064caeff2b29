// All that the realm notes during a call, apart from the meter. None of it outlives the call.

/** What is known of an object that is the prototype of others. */
export interface Prototype {
  /** The longest chain that is known to lead to it. */
  height: number;
  /** Upper bounds on its properties, and on the other prototypes that inherit from it. */
  keys: number;
  heirs: number;
}

class CallState {
  /** An upper bound on the properties of any one object that `Object.keys` has to pass over. */
  hiddenKeys = 0;
  /** The same for private fields, which no listing shows. */
  privateKeys = 0;
  /** Whether some array may have left the engine's fast representation. */
  hasSlowArrays = false;
  longestText = 0;
  /** Of the symbols that are keys of instances' fields. */
  longestFieldName = 0;
  prototypes: WeakMap<object, Prototype> | undefined = undefined;
  prototypeCount = 0;
  longestChain = 0;
  /** The arrays that may have many holes. */
  holey: WeakMap<object, true> | undefined = undefined;
  /** The objects whose elements may be a hash table. For an array, the greatest length that the table was made for. */
  hashed: WeakMap<object, number> | undefined = undefined;
  /** How many properties have been added, and the keys under which a number has been more than a small integer. */
  addedProperties = 0;
  wideKeys: Map<PropertyKey, true> | undefined = undefined;
  wideKeyCount = 0;
  /** What a new property costs on account of those keys. */
  reshapeTicks = 0;
  /** The values of `new.target` whose instances get private methods from a class that extends another. */
  branded: WeakMap<object, true> | undefined = undefined;
  /** For the instances of classes that extend Number, String, Boolean or Date, the prototype of that built-in. */
  boxes: WeakMap<object, object> | undefined = undefined;
  /** How many large frames are noted, and the most that unwinding them all is paid for. */
  largeFrames = 0;
  paidUnwinding = 0;
  /** What `Symbol.for` has made. The engine's own registry would grow for ever. */
  symbols: Map<string, symbol> | undefined = undefined;
  /** The regular expressions that have been compiled. */
  programs: Map<string, object> | undefined = undefined;
}

export const current = {
  call: new CallState(),
  /** Facts about the program, which the compiler found. */
  hasGenerators: false,
  generatorFrameBytes: 0,
  generatorUnwindTicks: 0,
  engineErrorTicks: 0,
};

export function startCallState(): void {
  current.call = new CallState();
}
