// What a form shows below its fields: what is about to be signed, and how the call ended.
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Coin } from '../../answers.ts';
import type { Outcome } from '../../calls.ts';
import { reveal } from '../../reveal.ts';
import { Facts, To, TransactionLink } from '../parts/basics.tsx';
import { digits } from '../wording.ts';
import { notation, word } from './notation.ts';
import type { Stage } from './sending.ts';

const SHOWN_CHARACTERS = 65_536;

const Coins = ({ coins }: { coins: readonly Coin[] }): VNode => (
  <ul>
    {coins.length === 0 && <li>none</li>}
    {coins.map(({ amount, denom }) => (
      <li>
        <strong>{digits(amount)}</strong> <code>{word(denom)}</code>
      </li>
    ))}
  </ul>
);

/** Nothing in it is cut short or folded away, and what it costs stands next to the button. */
export function Reviewing({ review, decide }: Stage & { name: 'reviewing' }): VNode {
  const panel = useRef<HTMLDivElement>(null);
  useEffect(() => panel.current?.focus(), []);
  return (
    <div ref={panel} class="review" role="group" aria-label="What you will sign" tabIndex={-1}>
      <h3>What you will sign</h3>
      <Facts
        facts={{
          Chain: <code>{word(review.chainId)}</code>,
          Sender: <code>{word(review.sender)}</code>,
          Module: <code>{word(review.module)}</code>,
          Method: <code>{word(review.method)}</code>,
          Argument: review.args === undefined ? 'none' : <pre>{notation(review.args)}</pre>,
          Funds: <Coins coins={review.funds} />,
          Fee: <Coins coins={review.fee} />,
          Gas: digits(review.gas),
        }}
      />
      <div class="buttons">
        <button type="button" class="primary" onClick={() => decide(true)}>
          Sign and send
        </button>
        <button type="button" onClick={() => decide(false)}>
          Cancel
        </button>
      </div>
    </div>
  );
}

/** `flowOf` is the module, if the method starts a flow. */
export function Ended({ outcome, flowOf }: { outcome: Outcome; flowOf: string | undefined }): VNode {
  const sent = outcome.hash !== undefined && (
    <>
      Transaction <TransactionLink hash={outcome.hash} />.
    </>
  );
  if (!outcome.ok) {
    return (
      <div class="notice bad outcome" role="alert">
        <p>
          <strong>{outcome.code || 'Not sent'}</strong> {sent}
        </p>
        <pre>{reveal(outcome.message.slice(0, SHOWN_CHARACTERS))}</pre>
      </div>
    );
  }
  const { value } = outcome;
  const isFlow = flowOf !== undefined && typeof value === 'bigint';
  return (
    <div class="notice good outcome" role="status">
      <p>
        <strong>{sent ? 'Succeeded' : 'Result'}</strong> {sent}{' '}
        {isFlow && <To place={{ page: 'flow', module: flowOf, id: String(value) }}>Follow the flow</To>}
      </p>
      {(value !== undefined || !sent) && <pre>{notation(value, SHOWN_CHARACTERS)}</pre>}
    </div>
  );
}
