import { checkLightBlock, showHash, type LightBlock } from '../../clients/tendermint/light-block.ts';
import { checkTrustLevel } from '../../clients/tendermint/states.ts';
import { verifyHeader } from '../../clients/tendermint/verifier.ts';
import { verifyVotes } from '../../clients/tendermint/votes.ts';
import { quote } from '../../codec/errors.ts';
import type { Fraction } from '../../codec/schemas/tendermint-client.ts';
import { MILLISECOND, formatTime, parseTime, toNanoseconds } from '../../codec/time.ts';
import { revisionOf } from '../../ibc/height.ts';
import { readDuration } from '../arguments.ts';
import { asUsage, UsageError, print, printJson } from '../output.ts';
import { SavedBlock, unlimitedGas } from './files.ts';

export interface HeaderOptions {
  readonly trusted?: string[];
  readonly trustLevel: string;
  readonly trustingPeriod: string;
  readonly clockDrift: string;
  readonly now?: string;
  readonly json?: boolean;
}

function readTrustLevel(text: string): Fraction {
  const [, numerator, denominator] = /^(\d{1,19})\/(\d{1,19})$/.exec(text) ?? [];
  if (!numerator || !denominator)
    throw new UsageError(`--trust-level takes a fraction such as 1/3, not ${quote(text)}`);
  const level = { numerator: BigInt(numerator), denominator: BigInt(denominator) };
  asUsage(() => checkTrustLevel(level));
  return level;
}

function verifyAlone({ header, commit, validatorSet }: SavedBlock): LightBlock {
  const block = checkLightBlock(unlimitedGas(), { header, commit }, validatorSet);
  verifyVotes(unlimitedGas(), block);
  return block;
}

function verifyFrom(
  trusted: SavedBlock,
  { header, commit, validatorSet }: SavedBlock,
  options: HeaderOptions,
): LightBlock {
  const { chainId, height, time, nextValidatorsHash } = trusted.header;
  const rules = {
    chainId,
    trustLevel: readTrustLevel(options.trustLevel),
    trustingPeriod: readDuration('--trusting-period', options.trustingPeriod),
    maxClockDrift: readDuration('--clock-drift', options.clockDrift),
  };
  const { now } = options;
  const clock =
    now === undefined ? BigInt(Date.now()) * MILLISECOND : asUsage(() => parseTime(now), '--now: ');
  const update = {
    signedHeader: { header, commit },
    validatorSet,
    trustedHeight: { revisionNumber: revisionOf(chainId), revisionHeight: height },
    trustedValidators: trusted.validatorSet,
  };
  return verifyHeader(
    unlimitedGas(),
    rules,
    { time: toNanoseconds(time), nextValidatorsHash },
    update,
    clock,
  );
}

export function verifyHeaderFiles(files: readonly string[], options: HeaderOptions): void {
  const saved = new SavedBlock(files);
  const trusted = options.trusted && new SavedBlock(options.trusted);
  const { header, commit, validators, time } = trusted
    ? verifyFrom(trusted, saved, options)
    : verifyAlone(saved);
  const facts = {
    chainId: header.chainId,
    height: header.height,
    time: formatTime(time),
    hash: showHash(commit.blockId.hash),
    appHash: showHash(header.appHash),
    dataHash: showHash(header.dataHash),
    validators: validators.list.length,
    trustedHeight: trusted?.header.height,
  };
  if (options.json) return printJson({ ok: true, ...facts });
  print(`Header ${facts.height} of ${facts.chainId} is signed by more than 2/3 of its validators' power.`);
  print(`  time        ${facts.time}\n  hash        ${facts.hash}`);
  print(`  app hash    ${facts.appHash}\n  data hash   ${facts.dataHash}\n  validators  ${facts.validators}`);
  print(
    trusted
      ? `It follows from the trusted header ${facts.trustedHeight}.`
      : 'Anyone can make up validators. To tie these to the real chain, add --trusted.',
  );
}
