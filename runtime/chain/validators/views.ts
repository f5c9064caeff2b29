// The validators and consensus, as wallets and explorers ask for them. The chain has no staking, so each validator
// shows as bonded, with tokens that stand for its power, and nobody has a delegation or a reward.
import type { Addresses } from '../../codec/address.ts';
import { fail, quote } from '../../codec/errors.ts';
import type { Input, Infer } from '../../codec/protobuf.ts';
import { Ed25519PubKey } from '../../codec/schemas/block-service.ts';
import type { Validator } from '../../codec/schemas/chain.ts';
import * as consensus from '../../codec/schemas/consensus.ts';
import * as distribution from '../../codec/schemas/distribution.ts';
import * as staking from '../../codec/schemas/staking.ts';
import { toHex } from '../../codec/bytes.ts';
import { validatorAddress } from '../../clients/tendermint/hashing.ts';
import type { Context } from '../../store/context.ts';
import { paginateList } from '../../store/paging.ts';
import type { QueryRoute } from '../../store/routes.ts';
import { queryRoutes } from '../../store/routing.ts';
import { paramsOf } from '../params/params.ts';
import { checkOperatorAddress, spellValidator } from './addresses.ts';
import { readValidators } from './validators.ts';

type View = Input<Infer<typeof staking.Validator>>;

const STAKING = '/cosmos.staking.v1beta1.Query';
const DISTRIBUTION = '/cosmos.distribution.v1beta1.Query';
/** The Cosmos SDK's, by which tools turn tokens back into power. */
const TOKENS_PER_POWER = 1_000_000n;
/** One, as a decimal is on the wire. */
const ONE = 10n ** 18n;

function viewOf(prefix: string, { publicKey, power }: Validator): View {
  const address = validatorAddress({ ed25519: publicKey });
  const tokens = power * TOKENS_PER_POWER;
  return {
    operatorAddress: spellValidator(prefix, 'valoper', address),
    consensusPubkey: Ed25519PubKey.pack({ key: publicKey }),
    status: staking.BondStatus.values.BOND_STATUS_BONDED,
    tokens: String(tokens),
    delegatorShares: String(tokens * ONE),
    description: { moniker: toHex(address).toUpperCase() },
    commission: { commissionRates: { rate: '0', maxRate: '0', maxChangeRate: '0' } },
    minSelfDelegation: '0',
  };
}

export function validatorViews(addresses: Addresses): QueryRoute[] {
  const views = (context: Context): View[] =>
    readValidators(context).map((validator) => viewOf(addresses.prefix, validator));

  function requireView(context: Context, address: string): View {
    checkOperatorAddress(addresses.prefix, address);
    return (
      views(context).find(({ operatorAddress }) => operatorAddress === address) ??
      fail('NOT_FOUND', `validator ${address} not found`)
    );
  }

  function emptyPage(
    _context: Context,
    request: { delegatorAddr: string } | { validatorAddr: string },
  ): { pagination: object } {
    if ('delegatorAddr' in request) addresses.decode(request.delegatorAddr);
    else checkOperatorAddress(addresses.prefix, request.validatorAddr);
    return { pagination: {} };
  }

  function noDelegation(
    _context: Context,
    { delegatorAddr, validatorAddr }: { delegatorAddr: string; validatorAddr: string },
  ): never {
    addresses.decode(delegatorAddr);
    checkOperatorAddress(addresses.prefix, validatorAddr);
    return fail(
      'NOT_FOUND',
      `delegation with delegator ${delegatorAddr} not found for validator ${validatorAddr}`,
    );
  }

  return [
    ...queryRoutes(STAKING, staking, {
      Validators(context, { status, pagination }) {
        if (status !== '' && !Object.hasOwn(staking.BondStatus.values, status))
          fail('INVALID_REQUEST', `${quote(status)} is no status such as BOND_STATUS_BONDED`);
        const page = paginateList(
          status === '' || status === 'BOND_STATUS_BONDED' ? views(context) : [],
          pagination,
        );
        return { validators: page.items, pagination: page.pagination };
      },
      Validator: (context, { validatorAddr }) => ({ validator: requireView(context, validatorAddr) }),
      Pool(context) {
        const power = readValidators(context).reduce((total, validator) => total + validator.power, 0n);
        return { pool: { notBondedTokens: '0', bondedTokens: String(power * TOKENS_PER_POWER) } };
      },
      ValidatorDelegations: emptyPage,
      ValidatorUnbondingDelegations: emptyPage,
      DelegatorDelegations: emptyPage,
      DelegatorUnbondingDelegations: emptyPage,
      DelegatorValidators: emptyPage,
      // It may be asked by validator alone.
      Redelegations: (context, { delegatorAddr, srcValidatorAddr }) =>
        emptyPage(context, delegatorAddr === '' ? { validatorAddr: srcValidatorAddr } : { delegatorAddr }),
      Delegation: noDelegation,
      UnbondingDelegation: noDelegation,
      DelegatorValidator: noDelegation,
    }),
    ...queryRoutes(DISTRIBUTION, distribution, {
      DelegationTotalRewards: (_context, { delegatorAddress }) => (addresses.decode(delegatorAddress), {}),
      CommunityPool: () => ({}),
      Params: () => ({ params: { communityTax: '0', baseProposerReward: '0', bonusProposerReward: '0' } }),
      ValidatorOutstandingRewards: (context, { validatorAddress: address }) => (
        requireView(context, address),
        {}
      ),
      ValidatorCommission: (context, { validatorAddress: address }) => (requireView(context, address), {}),
    }),
    ...queryRoutes('/cosmos.consensus.v1.Query', consensus, {
      Params(context) {
        const { maxBlockBytes, maxBlockGas, evidence, format } = paramsOf(context);
        if (evidence === undefined)
          fail(
            'NOT_FOUND',
            `the state of format ${format} at this height does not record the consensus parameters`,
          );
        return {
          params: {
            block: { maxBytes: maxBlockBytes, maxGas: maxBlockGas },
            evidence,
            validator: { pubKeyTypes: ['ed25519'] },
            version: { app: BigInt(format) },
            abci: {},
          },
        };
      },
    }),
  ];
}
