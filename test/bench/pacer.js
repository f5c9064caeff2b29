// Times a program's loop apart from its set-up. The loop asks the host how far to go, so the host sees for itself, on
// any engine, when the set-up is over, how many passes have finished, and the time and gas between.
import { encodeValue } from '../../runtime/codec/values.ts';
import { Sandbox } from '../../runtime/sandbox/sandbox.ts';
import { LOOP } from './program.js';

/** No module has this name, so only the paced loop asks for it. */
const QUESTION = 'How many passes?';
const PACED_LOOP = `for (let $from = 0, $to; ($to = ctx.addressOf('${QUESTION}')) > $from; $from = $to) for (let i = $from; i < $to; i++)`;
const QUESTION_BYTES = Buffer.from(QUESTION);
const FRAMING_BYTES = 4;
/** In nanoseconds for a gas. A loop that is this slow has shown enough, and is stopped before a backstop. */
const PATIENCE = 4000;

/** In nanoseconds, with the threads that collect garbage and compile. */
export function processorClock() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

export function paced(body) {
  const parts = body.split(LOOP);
  if (parts.length !== 2)
    throw new Error(`it has ${parts.length - 1} loops made by forever(), and needs one`);
  return parts.join(PACED_LOOP);
}

const isQuestion = (request) =>
  request.length > QUESTION.length &&
  request.length <= QUESTION.length + FRAMING_BYTES &&
  Buffer.from(request).includes(QUESTION_BYTES);

/** One run of a paced program. */
class Pacer {
  /** The time, gas and finished passes at each question. The first is the end of the set-up. */
  marks = [];
  /** Whether the loop was told to stop, having run for long enough. */
  isSatisfied = false;
  #passes = 0;
  #meter;
  #wanted;

  constructor(engine, meter, wanted) {
    this.engine = engine;
    this.#meter = meter;
    this.#wanted = wanted;
    this.start = this.now();
  }

  now() {
    return { time: processorClock(), gas: this.#meter.used, passes: this.#passes };
  }

  /** Gives the number of passes at which to ask again, which at most doubles, since passes can grow dearer. */
  answer() {
    const [now, last] = [this.now(), this.marks.at(-1)];
    this.marks.push(now);
    if (last === undefined) return (this.#passes = 1);
    const [first] = this.marks;
    const left = this.#wanted - (now.gas - first.gas);
    this.isSatisfied = left <= 0 || now.time - first.time > PATIENCE * this.#wanted;
    if (this.isSatisfied) return 0;
    const gasPerPass = (now.gas - last.gas) / (now.passes - last.passes);
    return (this.#passes += Math.min(this.#passes, Math.ceil(left / gasPerPass)));
  }
}

/**
 * Runs a transaction in which the module `owner` loops for `wanted` gas. Gives its result, and if the module ran, its
 * pacer and the moment at which the block had been committed.
 */
export async function pace(owner, wanted, transact) {
  const { run } = Sandbox.prototype;
  let pacer;
  Sandbox.prototype.run = function (program, request, host, meter) {
    if (program.owner === owner) {
      const call = host.call.bind(host);
      pacer = new Pacer(program.engine, meter, wanted);
      host.call = (operation, bytes) =>
        isQuestion(bytes) ? encodeValue(pacer.answer()) : call(operation, bytes);
    }
    return run.call(this, program, request, host, meter);
  };
  try {
    const result = await transact();
    return { result, pacer, end: pacer?.now() };
  } finally {
    Sandbox.prototype.run = run;
  }
}
