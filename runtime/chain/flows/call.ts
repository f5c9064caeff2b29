import type { ChainError } from '../../codec/errors.ts';
import type { Flow, FlowError, FlowWait } from '../../codec/schemas/flow.ts';

/** What the host learns during one call of a flow. */
export interface FlowCall {
  readonly flow: Flow;
  /** Why it may take no step. */
  readonly refusal: ChainError | undefined;
  step?: { readonly kind: string; readonly label: string };
  failure?: { readonly code: string | undefined } & Pick<FlowError, 'message'>;
  wait?: FlowWait;
  timer?: bigint;
}
