/** What bounds the work of one request, and the size of its answer. */
export const EXPLORER_LIMITS = {
  requestsAtOnce: 32,
  rowsPerPage: 20,
  modulesPerPage: 100,
  methodsPerPage: 50,
  eventsPerPage: 50,
  /** Of one decoded message, event or value. */
  fields: 500,
  fieldCharacters: 4096,
  sourceLinesPerPage: 1000,
  sourceCharactersPerPage: 65_536,
  /** Beyond this many, packets in flight are not counted. */
  packetsCounted: 1000,
  /** The modules and the channels in which a search looks. A module's whole name is found beyond them too. */
  namesSearched: 1000,
  /** For all that other chains' nodes are asked about one packet. */
  peerMilliseconds: 10_000,
  holdings: 5000,
  /** The same, for long lineages with many rights. */
  holdingBytes: 4_000_000,
  /** On a chain with more holdings than that: how many resources are read for one module. */
  resourcesPerModule: 32,
} as const;
