// A module's methods, each with a form. All that a module says of itself is taken for hostile.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { MethodDescription } from '../../../codec/method-descriptions.ts';
import type { Module } from '../../answers.ts';
import { Badge, Empty, Quiet, TransactionLink } from '../parts/basics.tsx';
import { Paged } from '../parts/lists.tsx';
import { valueOf, type Draft } from './drafts.ts';
import { Input } from './inputs.tsx';
import { word } from './notation.ts';
import { useSending } from './sending.ts';
import { JSON_SHAPE, shapeOfArgument, shapeOfFunds } from './shapes.ts';
import { Ended, Reviewing } from './stages.tsx';

const DENOMS_NAMED = 3;

interface Props {
  readonly module: string;
  readonly method: MethodDescription;
}

function fundsRule({ kind, funds, fundsVary }: MethodDescription): string {
  if (kind === 'query') return '';
  if (funds === 'any') return 'takes any funds';
  const named = funds.slice(0, DENOMS_NAMED).map(word).join(', ') || 'no funds';
  return `takes ${named}${funds.length > DENOMS_NAMED ? ' and others' : ''}${fundsVary ? ' at present' : ''}`;
}

function Form({ module, method }: Props): VNode {
  const [described, fundsShape] = useMemo(
    () => [shapeOfArgument(method), shapeOfFunds(method)] as const,
    [method],
  );
  const [isJson, setIsJson] = useState(false);
  const [drafts, setDrafts] = useState<Partial<Record<'fields' | 'json' | 'funds', Draft>>>({});
  const isQuery = method.kind === 'query';
  const [stage, send] = useSending(isQuery);
  const [shape, kept] = isJson ? ([JSON_SHAPE, 'json'] as const) : ([described, 'fields'] as const);
  const isEditing = stage.name === 'editing';

  const submit = (event: Event): void => {
    event.preventDefault();
    if (!isEditing) return;
    void send((readJson) => {
      const args = valueOf(shape, drafts[kept], 'args', readJson);
      const coins = fundsShape ? valueOf(fundsShape, drafts.funds, 'funds', readJson) : [];
      const funds = (coins as { denom: string; amount: bigint }[]).map(({ denom, amount }) => ({
        denom,
        amount: String(amount),
      }));
      return { module, method: method.name, args, funds };
    });
  };
  return (
    <form class="call" onSubmit={submit}>
      <fieldset disabled={!isEditing}>
        <Input
          label="args"
          shape={shape}
          draft={drafts[kept]}
          onChange={(draft) => setDrafts((all) => ({ ...all, [kept]: draft }))}
        />
        {described.type !== 'json' && (
          <label class="tick">
            <input
              type="checkbox"
              checked={isJson}
              onChange={({ currentTarget }) => setIsJson(currentTarget.checked)}
            />
            <Quiet>Write the argument as JSON</Quiet>
          </label>
        )}
        {fundsShape && (
          <div class="funds" role="group" aria-label="Funds to send">
            <h3>
              Funds to send{' '}
              <Quiet>in the smallest units. They stay with the module unless its code gives them back.</Quiet>
            </h3>
            <Input
              label="funds"
              shape={fundsShape}
              draft={drafts.funds}
              onChange={(funds) => setDrafts((all) => ({ ...all, funds }))}
            />
          </div>
        )}
      </fieldset>
      {stage.name === 'reviewing' ? (
        <Reviewing {...stage} />
      ) : (
        <div class="buttons">
          <button class="primary" aria-disabled={!isEditing}>
            {isQuery ? 'Query' : 'Review'}
          </button>
          {stage.name === 'working' && (
            <span role="status">
              {stage.note} {stage.hash && <TransactionLink hash={stage.hash} />}
            </span>
          )}
        </div>
      )}
      {isEditing && stage.outcome && (
        <Ended outcome={stage.outcome} flowOf={method.kind === 'flow' ? module : undefined} />
      )}
    </form>
  );
}

/** Its form is made when it is first opened. */
function Method({ module, json }: { module: string; json: string }): VNode {
  const method = useMemo(() => JSON.parse(json) as MethodDescription, [json]);
  const [wasOpened, setWasOpened] = useState(false);
  return (
    <details onToggle={() => setWasOpened(true)}>
      <summary>
        <Badge status={method.kind} tone="plain" /> <strong>{word(method.name)}</strong>
        <Quiet>{fundsRule(method)}</Quiet>
      </summary>
      {wasOpened && <Form module={module} method={method} />}
    </details>
  );
}

export function Methods({ name, status, codeHash }: Module): VNode {
  if (status === 'removed') return <Empty>It has been removed, and has no methods.</Empty>;
  return (
    <>
      <p>
        <Quiet>These names and fields are only the module's word. Its source is what will run.</Quiet>
      </p>
      <Paged
        key={codeHash}
        name="methods"
        parameters={{ name }}
        freshness="once"
        empty="It has none that a user can call."
      >
        {(methods) => (
          <div class="card records methods">
            {methods.map((json) => (
              <Method key={json} module={name} json={json} />
            ))}
          </div>
        )}
      </Paged>
    </>
  );
}
