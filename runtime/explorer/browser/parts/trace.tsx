import type { VNode } from 'preact';
import type { Trace } from '../../answers.ts';
import { digits } from '../wording.ts';
import { Badge } from './basics.tsx';
import { Fields } from './fields.tsx';

function TraceStep({ step, total, isInUndone }: { step: Trace; total: number; isInUndone: boolean }): VNode {
  const { kind, name, gas, failure, isRolledBack, details, children } = step;
  const row = (
    <>
      <span class={`kind ${kind}`}>{kind}</span>
      <span class="name">{name}</span>
      {failure !== undefined && <Badge status={failure} tone="bad" />}
      {isRolledBack && !isInUndone && <Badge status="rolled back" />}
      <span class="hint">{details[0]?.text}</span>
      <span class="gas">{digits(gas)}</span>
      <span class="bar" aria-hidden="true">
        <span style={{ width: `${(100 * gas) / Math.max(total, 1)}%` }} />
      </span>
    </>
  );
  if (details.length + children.length === 0) return <div class="step">{row}</div>;
  return (
    <details open={children.length > 0 || failure !== undefined}>
      <summary class="step">{row}</summary>
      <div class="within">
        {details.length > 0 && <Fields fields={details} />}
        {children.map((child) => (
          <TraceStep step={child} total={total} isInUndone={isRolledBack} />
        ))}
      </div>
    </details>
  );
}

export const TraceTree = ({ trace }: { trace: Trace }): VNode => (
  <div class="card trace">
    <TraceStep step={trace} total={trace.gas} isInUndone={false} />
  </div>
);
