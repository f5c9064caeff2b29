// All that the realm notes during a call, apart from the meter. None of it outlives the call.

class CallState {
  /** An upper bound on the properties of any one object that `Object.keys` has to pass over. */
  hiddenKeys = 0;
  /** Whether some array may have left the engine's fast representation. */
  hasSlowArrays = false;
  longestText = 0;
  /** For each prototype, the longest chain that is known to lead to it. */
  heights: WeakMap<object, number> | undefined = undefined;
  /** For each ordinary object, how many places for integer keys are paid for. */
  paidIndices: WeakMap<object, number> | undefined = undefined;
  /** What `Symbol.for` has made. The engine's own registry would grow for ever. */
  symbols: Map<string, symbol> | undefined = undefined;
  /** The regular expressions that have been compiled. */
  programs: Map<string, object> | undefined = undefined;
}

export const current = {
  call: new CallState(),
  /** Facts about the program, which the compiler found. */
  generatorFrameBytes: 0,
  engineErrorTicks: 0,
};

export function startCallState(): void {
  current.call = new CallState();
}
