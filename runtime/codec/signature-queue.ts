// Signatures that wait to be checked, in memory that threads share. One thread adds them, and any may check them.
// The one that adds never waits for another, so a thread that is slow or dead costs it only work that it had anyway.

/** A key of 32 bytes is Ed25519's. One of 33 is secp256k1's, whose message is a digest. */
export type Check = (key: Uint8Array, message: Uint8Array, signature: Uint8Array) => boolean;

export const QUEUE_SLOTS = 1024;
/** A slot has the lengths of the key and the message, and then the signature, the key and the message. */
const [SIGNATURE_START, KEY_START, LONGEST_KEY, LONGEST_MESSAGE] = [2, 66, 33, 255];
const SLOT_BYTES = KEY_START + LONGEST_KEY + LONGEST_MESSAGE;
/** A slot's state. Only whoever makes it `TAKEN` can end that, and until then its bytes stay as they are. */
const [IDLE, WAITING, TAKEN, GOOD] = [0, 1, 2, 3];
/** After the slots' states comes the slot that is filled next. */
const END = QUEUE_SLOTS;
const STATE_BYTES = (QUEUE_SLOTS + 1) * Int32Array.BYTES_PER_ELEMENT;
/** How many later signatures are checked while another thread has the one that is needed. */
const MOST_MEANWHILE = 3;
/** A thread that sleeps after each signature is woken on the core of the one that adds them, and the two then take turns. */
const AWAKE_MILLISECONDS = 0.25;

const after = (slot: number): number => (slot + 1) % QUEUE_SLOTS;

export class SignatureQueue {
  readonly memory: SharedArrayBuffer;
  readonly #check: Check;
  readonly #states: Int32Array;
  readonly #slots: Buffer;
  /** This thread's own copy of a slot, since the native libraries take no shared memory. */
  readonly #copy = Buffer.alloc(SLOT_BYTES);
  /** A verdict is found by every byte that it is about, so none can be given for another signature. */
  readonly #slotByContent = new Map<string, number>();
  readonly #contentBySlot: (string | undefined)[] = [];

  constructor(check: Check, memory = new SharedArrayBuffer(STATE_BYTES + QUEUE_SLOTS * SLOT_BYTES)) {
    this.memory = memory;
    this.#check = check;
    this.#states = new Int32Array(memory, 0, QUEUE_SLOTS + 1);
    this.#slots = Buffer.from(memory, STATE_BYTES);
  }

  /** It takes the place of the oldest. It is left out if it does not fit a slot, or if a thread still has that one. */
  add(key: Uint8Array, message: Uint8Array, signature: Uint8Array): void {
    const content = this.#contentOf(key, message, signature);
    if (content === undefined || this.#slotByContent.has(content)) return;
    const slot = Atomics.load(this.#states, END);
    if (this.#vacate(slot)) {
      this.#slots.set(this.#copy, slot * SLOT_BYTES);
      this.#slotByContent.set(content, slot);
      this.#contentBySlot[slot] = content;
      Atomics.store(this.#states, slot, WAITING);
    }
    Atomics.store(this.#states, END, after(slot));
    Atomics.notify(this.#states, END, 1);
  }

  /** Whether this signature has been found good. If not, the caller must check it. Either way it leaves the queue. */
  vouchesFor(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
    if (this.#slotByContent.size === 0) return false;
    const slot = this.#slotByContent.get(this.#contentOf(key, message, signature) ?? '');
    if (slot === undefined) return false;
    const end = Atomics.load(this.#states, END);
    let left = MOST_MEANWHILE;
    for (let later = after(slot); later !== end && left > 0; later = after(later)) {
      if (Atomics.load(this.#states, slot) !== TAKEN) break;
      if (this.#checkIfWaiting(later)) left--;
    }
    const isGood = Atomics.load(this.#states, slot) === GOOD;
    this.#vacate(slot);
    return isGood;
  }

  /** All that another thread does. */
  serve(): never {
    for (let slot = 0; ; slot = after(slot)) {
      this.#awaitFilling(slot);
      this.#checkIfWaiting(slot);
    }
  }

  #awaitFilling(slot: number): void {
    const sleepAt = performance.now() + AWAKE_MILLISECONDS;
    while (Atomics.load(this.#states, END) === slot)
      if (performance.now() > sleepAt) Atomics.wait(this.#states, END, slot);
  }

  #checkIfWaiting(slot: number): boolean {
    if (Atomics.compareExchange(this.#states, slot, WAITING, TAKEN) !== WAITING) return false;
    const copy = this.#copy;
    this.#slots.copy(copy, 0, slot * SLOT_BYTES, (slot + 1) * SLOT_BYTES);
    const messageStart = KEY_START + copy[0]!;
    const isGood = this.#check(
      copy.subarray(KEY_START, messageStart),
      copy.subarray(messageStart, messageStart + copy[1]!),
      copy.subarray(SIGNATURE_START, KEY_START),
    );
    Atomics.store(this.#states, slot, isGood ? GOOD : IDLE);
    return true;
  }

  /** Forgets what the slot holds. False if a thread is still reading it. */
  #vacate(slot: number): boolean {
    const content = this.#contentBySlot[slot];
    if (content !== undefined) this.#slotByContent.delete(content);
    this.#contentBySlot[slot] = undefined;
    return Atomics.compareExchange(this.#states, slot, WAITING, IDLE) !== TAKEN;
  }

  /** The bytes of its slot, which are also left in `#copy`. */
  #contentOf(key: Uint8Array, message: Uint8Array, signature: Uint8Array): string | undefined {
    if (key.length > LONGEST_KEY || message.length > LONGEST_MESSAGE) return undefined;
    if (signature.length !== KEY_START - SIGNATURE_START) return undefined;
    const copy = this.#copy;
    copy[0] = key.length;
    copy[1] = message.length;
    copy.set(signature, SIGNATURE_START);
    copy.set(key, KEY_START);
    copy.set(message, KEY_START + key.length);
    return copy.toString('latin1', 0, KEY_START + key.length + message.length);
  }
}
