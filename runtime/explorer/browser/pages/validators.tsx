import type { VNode } from 'preact';
import type { Answers, Validator } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { Awaited, Badge, Heading, Quiet } from '../parts/basics.tsx';
import { Table } from '../parts/lists.tsx';
import { count, digits } from '../wording.ts';

const ValidatorTable = ({ validators, signedHeight, blocksCounted }: Answers['validators']): VNode => (
  <Table<Validator>
    rows={validators}
    columns={{
      'Address and key': ({ address, publicKey }) => (
        <>
          <code>{address}</code>
          <div class="quiet">
            <code>{publicKey}</code>
          </div>
        </>
      ),
      ...(signedHeight && {
        [`Block ${digits(signedHeight)}`]: ({ hasSigned }) => (
          <div>
            <Badge status={hasSigned ? 'signed' : 'not signed'} tone={hasSigned ? 'good' : 'waiting'} />
          </div>
        ),
      }),
      Share: ({ share }) => (
        <span class="share">
          <span class="bar" aria-hidden="true">
            <span style={{ width: `${100 * share}%` }} />
          </span>
          {(100 * share).toFixed(1)}%
        </span>
      ),
      '#Power': ({ power }) => digits(power),
      '#Proposed lately': ({ proposed }) => `${proposed} of ${blocksCounted}`,
    }}
  />
);

export const ValidatorsPage = (): VNode => (
  <Awaited asked={useAnswer('validators')}>
    {(set) => (
      <>
        <Heading title="Validators">
          <Quiet>
            {count(set.validators.length, 'validator')}, with a power of {digits(set.totalPower)}
          </Quiet>
        </Heading>
        <ValidatorTable {...set} />
      </>
    )}
  </Awaited>
);
