import { base64, hex, requireBytes, utf8 } from './encoding.ts';

/** What `onRecvPacket` returns. Make one with `ack`. */
export type Ack =
  | { readonly outcome: 'success'; readonly bytes: Uint8Array }
  | { readonly outcome: 'error'; readonly bytes: Uint8Array; readonly reason: string }
  | { readonly outcome: 'deferred' };

export type ParsedAck =
  | { readonly success: true; readonly result: Uint8Array }
  | { readonly success: false; readonly error: string };

/** The ABCI number of MODULE_ERROR, which a throw commits too. */
const DEFAULT_ERROR_CODE = 7;

/** IBC v2's one error ack, which is the SHA-256 of its name. */
const UNIVERSAL_ERROR = '4774d4a575993f963b1c06573736617a457abef8589178db8d10c94b4ab511ab';

function parseEnvelope(bytes: Uint8Array): ParsedAck | undefined {
  const envelope = JSON.parse(utf8.decode(bytes)) as { result?: unknown; error?: unknown };
  if (Object.keys(envelope).length !== 1) return undefined;
  if (typeof envelope.error === 'string') return { success: false, error: envelope.error };
  return typeof envelope.result === 'string'
    ? { success: true, result: base64.decode(envelope.result) }
    : undefined;
}

export const ack = {
  /** ICS-4's standard envelope. */
  success(result?: Uint8Array): Ack {
    // The single byte 1, as ICS-20 answers.
    if (result === undefined) return { outcome: 'success', bytes: utf8.encode('{"result":"AQ=="}') };
    if (requireBytes(result).length === 0) throw new RangeError('the result of an ack cannot be empty');
    return { outcome: 'success', bytes: utf8.encode(`{"result":"${base64.encode(result)}"}`) };
  },

  /** Discards the callback's writes and events. Only `code` is committed; `reason` goes to the log. */
  error(reason = 'the module refused the packet', code = DEFAULT_ERROR_CODE): Ack {
    if (code >>> 0 !== code) throw new RangeError('the code of an ack is a whole number below 2^32');
    const text = `{"error":"ABCI code: ${code}: error handling packet: see events for details"}`;
    return { outcome: 'error', bytes: utf8.encode(text), reason: String(reason) };
  },

  /** For a protocol with a format of its own. With `success: false`, writes and events are discarded. */
  raw(bytes: Uint8Array, options?: { readonly success?: boolean }): Ack {
    requireBytes(bytes);
    if (options?.success === false)
      return { outcome: 'error', bytes, reason: 'the module refused the packet' };
    return { outcome: 'success', bytes };
  },

  /** Answer later, through `channel.pendingAck(packet.sequence)`. */
  defer(): Ack {
    return { outcome: 'deferred' };
  },

  /** Reads the standard envelope, and IBC v2's universal error. Undefined for anything else. */
  parse(bytes: Uint8Array): ParsedAck | undefined {
    requireBytes(bytes);
    if (bytes.length === 32 && hex.encode(bytes) === UNIVERSAL_ERROR)
      return { success: false, error: 'UNIVERSAL_ERROR_ACKNOWLEDGEMENT' };
    try {
      return parseEnvelope(bytes);
    } catch {
      return undefined;
    }
  },
};
