import type { VNode } from 'preact';
import type { ChainParameters, Upgrade } from '../../answers.ts';
import { useAnswer } from '../asking.ts';
import { AddressLink, Awaited, Badge, Empty, Facts, Heading, Quiet, Section } from '../parts/basics.tsx';
import { digits, duration, size } from '../wording.ts';

const PlannedUpgrade = ({ name, height, info, blocksLeft, secondsLeft }: Upgrade): VNode => (
  <Facts
    facts={{
      Name: <strong>{name}</strong>,
      'At block': digits(height),
      'Blocks to go': (
        <>
          {digits(blocksLeft)} {secondsLeft !== undefined && <Quiet>about {duration(secondsLeft)}</Quiet>}
        </>
      ),
      Information: info && <pre>{info}</pre>,
    }}
  />
);

const AuthorityAnd = ({ addresses }: { addresses: readonly string[] }): VNode => (
  <ul>
    <li>The authority</li>
    {addresses.map((address) => (
      <li>
        <AddressLink address={address} />
      </li>
    ))}
  </ul>
);

const Settings = ({ upgrade, evidence, ...chain }: ChainParameters): VNode => (
  <>
    <Section title="Upgrade" aside={upgrade && <Badge status="pending" tone="waiting" />}>
      {upgrade ? <PlannedUpgrade {...upgrade} /> : <Empty>None is planned.</Empty>}
    </Section>
    <Section title="Who governs">
      <Facts
        facts={{
          Authority: chain.authority ? <AddressLink address={chain.authority} /> : 'No one',
          'Proposed authority': chain.pendingAuthority && (
            <>
              <AddressLink address={chain.pendingAuthority} /> <Badge status="yet to accept" tone="waiting" />
            </>
          ),
          'May deploy':
            chain.deployers === 'anyone' ? 'Anyone' : <AuthorityAnd addresses={chain.deployerAddresses} />,
          'May use jit': <AuthorityAnd addresses={chain.jitAddresses} />,
        }}
      />
    </Section>
    <Section title="Blocks and fees">
      <Facts
        facts={{
          'Gas of a block': digits(chain.maxBlockGas),
          'Size of a block': chain.maxBlockBytes && size(chain.maxBlockBytes),
          'Gas price floor': chain.gasPriceFloor || 'none',
          'This node asks': chain.minimumGasPrice,
          'Price multipliers':
            chain.priceMultipliers.map(({ group, factor }) => `${group} × ${factor}`).join(', ') || 'none',
          'Fee collector': chain.feeCollector && <AddressLink address={chain.feeCollector} />,
        }}
      />
    </Section>
    <Section title="The chain">
      <Facts
        facts={{
          'Chain id': chain.chainId,
          'Address prefix': chain.addressPrefix,
          Denomination: chain.denom,
          'Unbonding time': duration(chain.unbondingSeconds),
          'Evidence counts for':
            evidence &&
            `${duration(evidence.seconds)}, or ${digits(evidence.blocks)} blocks if that is longer`,
          Rules: `format ${chain.format}, prices ${chain.priceVersion}`,
        }}
      />
    </Section>
  </>
);

export const ParametersPage = (): VNode => (
  <>
    <Heading title="Parameters" />
    <Awaited asked={useAnswer('parameters')}>{(chain) => <Settings {...chain} />}</Awaited>
  </>
);
