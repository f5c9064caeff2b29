/** Why a source cannot be a module, and where in it. */
export class Refusal extends Error {
  /** An offset into the source. */
  readonly position: number | undefined;

  constructor(reason: string, position?: number) {
    super(reason);
    this.position = position;
  }
}

export function refuse(node: { readonly start: number }, reason: string): never {
  throw new Refusal(reason, node.start);
}
