// The entry of the realm: all that runs in an isolate besides the library and the module.
import type { Kernel, Library, LibraryFactory } from '../../../../sdk/contract/kernel.ts';
import { endTopLevel, startTopLevel } from '../../top-level.ts';
import { SANDBOX_LIMITS } from '../../limits.ts';
import {
  Answer,
  Header,
  hostBehind,
  LOG_OPERATION,
  openMailbox,
  Outcome,
  PROFILE_OPERATION,
  SEPARATOR,
  Wants,
} from '../../mailbox.ts';
import { TICKS_PER_GAS } from '../../prices.ts';
import type { BuiltInName } from '../named-built-ins.ts';
import { logged } from './built-ins/console.ts';
import { installBuiltIns, sealBuiltIns } from './built-ins/index.ts';
import { current, startCallState } from './call-state.ts';
import { caught, makeHostError } from './errors.ts';
import { harden } from './harden.ts';
import { exceed, gasLeft, meter, refuel, setGas, startMeter, stop, stopped } from './meter.ts';
import { copyInto, NativeUint8Array, sliceText } from './natives.ts';
import { Profile } from './profile.ts';
import { reportStop, reportThrown, type Report } from './reports.ts';
import { findText, flatten, forgetDebts } from './text.ts';
import { forgetFrames } from './unwinding.ts';
import { readUtf8, writeUtf8 } from './utf8.ts';
import { ValueReader } from './value-reader.ts';
import { ValueWriter } from './value-writer.ts';

export { helpers } from './helpers.ts';

/** What the compiler makes of a source. */
interface Compiled {
  /** Runs the body afresh, and returns the default export. */
  instantiate(sdk: object | undefined): unknown;
  readonly generatorFrameBytes: number;
  readonly generatorUnwindTicks: number;
  readonly engineErrorTicks: number;
}

const SETUP_GAS = 1e9;
const NativeDataView = DataView;

let header: Float64Array;
let body: Uint8Array;
let callHost: (operation: number) => number;
let reader: ValueReader;
let writer: ValueWriter;
let library: Library;
let libraryFrameBytes: number;
let instantiate: Compiled['instantiate'];
let isHeard: boolean;

function flushLog(): void {
  const { lines } = logged;
  if (lines.length === 0) return;
  logged.lines = [];
  for (let index = 0; isHeard && index < lines.length; index++) {
    header[Header.length] = writeUtf8(lines[index] as string, body, 0);
    callHost(LOG_OPERATION);
  }
}

function readFailure(): Error {
  const text = flatten(readUtf8(body, 0, header[Header.length] as number, false) as string);
  const split = findText(text, SEPARATOR, 0);
  return makeHostError(sliceText(text, 0, split), sliceText(text, split + 1), header[Header.failure]);
}

const kernel: Kernel = {
  call(operation, ...parameters) {
    refuel();
    if (meter.stack > SANDBOX_LIMITS.stackBytesAtHostCall) {
      exceed(
        `calls are nested too deeply: a host call may be made ${SANDBOX_LIMITS.stackBytesAtHostCall} bytes into the stack`,
      );
    }
    writer.requireIdle();
    flushLog();
    header[Header.length] = writer.write(parameters, -1);
    header[Header.gas] = gasLeft();
    header[Header.memory] = meter.memory;
    header[Header.stack] = meter.stack;
    const answer = callHost(operation);
    // The host knows why.
    if (answer === Answer.stop) stop(Outcome.outOfGas, '');
    setGas(header[Header.gas] as number);
    if (answer === Answer.error) throw readFailure();
    return reader.read(header[Header.length] as number);
  },
  error: (code, message) => makeHostError(code, message),
};

/** Hardens the realm and builds the library in it. */
export function start(
  buffer: SharedArrayBuffer,
  cross: () => number,
  compiled: Compiled,
  builtIns: readonly BuiltInName[],
  isOfFirstRelease: boolean,
): void {
  ({ header, body } = openMailbox(buffer));
  const view = new NativeDataView(buffer, body.byteOffset);
  callHost = hostBehind(header, cross);
  startMeter(SETUP_GAS, SANDBOX_LIMITS.memoryBytes, 0);
  installBuiltIns(builtIns, isOfFirstRelease);
  current.generatorFrameBytes = libraryFrameBytes = compiled.generatorFrameBytes;
  library = (compiled.instantiate(undefined) as LibraryFactory)(kernel);
  harden([library]);
  reader = new ValueReader(body, view, library.toHandle);
  writer = new ValueWriter(body, view, library.fromHandle);
}

export function load(compiled: Compiled, builtIns: readonly BuiltInName[]): void {
  sealBuiltIns(builtIns);
  resetCall();
  instantiate = compiled.instantiate;
  current.generatorFrameBytes =
    compiled.generatorFrameBytes > libraryFrameBytes ? compiled.generatorFrameBytes : libraryFrameBytes;
  current.hasGenerators = compiled.generatorFrameBytes > 0;
  current.generatorUnwindTicks = compiled.generatorUnwindTicks;
  current.engineErrorTicks = compiled.engineErrorTicks;
}

function resetCall(): void {
  forgetDebts();
  startCallState();
  logged.length = 0;
}

function explain(thrown: unknown, stack: number): Report {
  try {
    return reportThrown(caught(thrown, stack));
  } catch (error) {
    const cause = stopped();
    if (cause === undefined) throw error;
    return reportStop(cause);
  }
}

/** The mailbox holds the call's result, which is put back. */
function sendProfile(profile: Profile): void {
  const length = header[Header.length] as number;
  const result = new NativeUint8Array(length);
  for (let index = 0; index < length; index++) result[index] = body[index] as number;
  header[Header.length] = writeUtf8(profile.report(), body, 0);
  callHost(PROFILE_OPERATION);
  copyInto(body, result);
  header[Header.length] = length;
}

/** Serves the request in the mailbox, and returns an Outcome. */
export function run(): number {
  const stack = header[Header.stack] as number;
  const gas = header[Header.gas] as number;
  const wants = header[Header.wants] as number;
  const profile = (wants & Wants.profile) === 0 ? undefined : new Profile(gas * TICKS_PER_GAS);
  isHeard = (wants & Wants.log) !== 0;
  startMeter(gas, header[Header.memory] as number, stack, profile);
  let outcome: number = Outcome.returned;
  try {
    const request = reader.read(header[Header.length] as number);
    startTopLevel();
    const definition = instantiate(library.sdk);
    endTopLevel();
    forgetFrames();
    const result = library.enter(definition, request);
    flushLog();
    header[Header.length] = writer.write(result, 0);
    // The engine swallows some throws, but a stop is final.
    refuel();
  } catch (thrown) {
    const report = explain(thrown, stack);
    flushLog();
    outcome = report.outcome;
    header[Header.failure] = report.failure;
    header[Header.length] = writeUtf8(report.text, body, 0);
  }
  if (profile !== undefined) sendProfile(profile);
  header[Header.gas] = gasLeft();
  header[Header.memory] = meter.memory;
  // What a getter logged while the result was being written is dropped.
  if (logged.lines.length > 0) logged.lines = [];
  resetCall();
  return outcome;
}
