/** In gas. The sandbox, the store and IBC charge for their own parts. `npm run calibrate` fits these. */
export const CALL_PRICES = {
  /** Finding a module, and making its branch and its handle table. */
  invocation: 340,
  /** Finding a host call. */
  dispatch: 20,
  /** Making the error of one that fails. */
  failure: 300,
  /** Checking an argument, a result or a host call's parameters. */
  scannedByte: 0.26,
  decodedValue: 2,
  /** Fitting one value of a message to its schema, and encoding it. */
  messageValue: 15,
  /** Bech32, in either direction. */
  address: 200,
  /** Nodes keep and index events, which costs more than making them. */
  event: 100,
  eventAttribute: 50,
  eventByte: 1,
  sha256: 90,
  sha256Byte: 0.04,
  sha512: 100,
  sha512Byte: 0.3,
  keccak256: 150,
  keccak256Byte: 0.8,
  ripemd160: 50,
  ripemd160Byte: 0.2,
} as const;
