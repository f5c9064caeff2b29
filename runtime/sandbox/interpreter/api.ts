// The functions of QuickJS that the kernel calls. The binary exports no others.

/** A JSValue: a tag in the high half, and a number or an address in the low half. */
export type Value = bigint;
type Address = number;

export interface QuickJsApi {
  _initialize(): void;
  malloc(size: number): Address;
  free(address: Address): void;
  vsnprintf(buffer: Address, size: number, format: Address, parameters: Address): number;
  js_strdup(context: Address, text: Address): Address;
  JS_NewRuntime(): Address;
  JS_SetMaxStackSize(runtime: Address, size: number): void;
  JS_SetModuleLoaderFunc(runtime: Address, normalize: number, load: number, opaque: Address): void;
  JS_SetGCThreshold(runtime: Address, bytes: number): void;
  JS_RunGC(runtime: Address): void;
  JS_IsJobPending(runtime: Address): number;
  JS_NewContext(runtime: Address): Address;
  JS_Eval(context: Address, source: Address, length: number, file: Address, flags: number): Value;
  JS_WriteObject(context: Address, length: Address, value: Value, flags: number): Address;
  JS_ReadObject(context: Address, bytes: Address, length: number, flags: number): Value;
  JS_ResolveModule(context: Address, module: Value): number;
  JS_EvalFunction(context: Address, compiled: Value): Value;
  JS_GetModuleNamespace(context: Address, module: Address): Value;
  JS_PromiseState(context: Address, promise: Value): number;
  JS_PromiseResult(context: Address, promise: Value): Value;
  JS_Call(context: Address, callee: Value, receiver: Value, count: number, parameters: Address): Value;
  JS_NewCFunction2(
    context: Address,
    slot: number,
    name: Address,
    length: number,
    kind: number,
    magic: number,
  ): Value;
  JS_Throw(context: Address, error: Value): Value;
  JS_GetException(context: Address): Value;
  JS_FreeValue(context: Address, value: Value): void;
  JS_NewAtomLen(context: Address, text: Address, length: number): number;
  JS_FreeAtom(context: Address, atom: number): void;
  JS_AtomToCStringLen(context: Address, length: Address, atom: number): Address;
  JS_NewStringLen(context: Address, text: Address, length: number): Value;
  JS_ToCStringLen2(context: Address, length: Address, value: Value, isCesu: number): Address;
  JS_FreeCString(context: Address, text: Address): void;
  JS_NewBigInt64(context: Address, value: bigint): Value;
  JS_NewBigUint64(context: Address, value: bigint): Value;
  JS_NewUint8ArrayCopy(context: Address, bytes: Address, length: number): Value;
  JS_GetUint8Array(context: Address, length: Address, value: Value): Address;
  JS_NewObject(context: Address): Value;
  JS_NewArray(context: Address): Value;
  JS_IsFunction(context: Address, value: Value): number;
  JS_IsProxy(value: Value): number;
  JS_GetLength(context: Address, array: Value, length: Address): number;
  JS_HasProperty(context: Address, object: Value, atom: number): number;
  JS_GetProperty(context: Address, object: Value, atom: number): Value;
  JS_GetPropertyUint32(context: Address, object: Value, index: number): Value;
  JS_DefinePropertyValue(context: Address, object: Value, atom: number, value: Value, flags: number): number;
  JS_DefinePropertyValueUint32(
    context: Address,
    object: Value,
    index: number,
    value: Value,
    flags: number,
  ): number;
  JS_GetOwnPropertyNames(
    context: Address,
    names: Address,
    count: Address,
    object: Value,
    flags: number,
  ): number;
  JS_FreePropertyEnum(context: Address, names: Address, count: number): void;
}

/** What the instrumenter adds. */
export interface MeterApi {
  /** Each gives what is then left. */
  addFuel(fuel: number): number;
  addDepth(bytes: number): number;
  /** Sets the globals for a new run, with no fuel. */
  begin(depth: number, isProfiled: number): void;
  isStackFull(): number;
  restore(copyEnd: Address, heapEnd: Address): number;
  /** Of the pages that were put back since `begin`. */
  countStrays(): number;
  /** The slots of the table that lead to the kernel's `native` and `checkImport`. */
  nativeSlot(): number;
  importSlot(): number;
  readonly memory0: { readonly buffer: ArrayBuffer };
  readonly memory1: { readonly buffer: ArrayBuffer };
}

/** What the binary calls. A bug in QuickJS can give them any arguments, at any time. */
export interface KernelImports {
  heapPages(): number;
  growHeap(pages: number): number;
  /** Gives the format to use in place of the engine's own. */
  wordError(kind: number, format: Address, parameters: Address): Address;
  /** The line is that of a mistake in a source, or zero. */
  noteError(error: Address, line: number): void;
  refuseAsync(): Value;
  native(which: number, parameters: Address): Value;
  checkImport(name: Address): Address;
  leaveFunction(): void;
}

// prettier-ignore
export const EXPORTS: readonly (keyof QuickJsApi)[] = [
  '_initialize', 'malloc', 'free', 'vsnprintf', 'js_strdup', 'JS_NewRuntime', 'JS_SetMaxStackSize', 'JS_SetModuleLoaderFunc',
  'JS_SetGCThreshold', 'JS_RunGC', 'JS_IsJobPending', 'JS_NewContext', 'JS_Eval', 'JS_EvalFunction', 'JS_GetModuleNamespace',
  'JS_PromiseState', 'JS_PromiseResult', 'JS_Call', 'JS_NewCFunction2', 'JS_Throw', 'JS_GetException', 'JS_FreeValue',
  'JS_NewAtomLen', 'JS_FreeAtom', 'JS_AtomToCStringLen', 'JS_NewStringLen', 'JS_ToCStringLen2', 'JS_FreeCString',
  'JS_NewBigInt64', 'JS_NewBigUint64', 'JS_NewUint8ArrayCopy', 'JS_GetUint8Array', 'JS_NewObject', 'JS_NewArray',
  'JS_IsFunction', 'JS_IsProxy', 'JS_GetLength', 'JS_GetProperty', 'JS_GetPropertyUint32', 'JS_DefinePropertyValue',
  'JS_DefinePropertyValueUint32', 'JS_GetOwnPropertyNames', 'JS_FreePropertyEnum', 'JS_HasProperty', 'JS_WriteObject', 'JS_ReadObject',
  'JS_ResolveModule',
];
