import { spellValidator } from '../../chain/validators/addresses.ts';
import { toBase64 } from '../../codec/bytes.ts';
import { sha256 } from '../../codec/hash.ts';
import { queries } from '../../codec/queries.ts';
import {
  MsgAcceptAuthority,
  MsgProposeAuthority,
  MsgUpdateParams,
  MsgUpdateValidators,
  type PriceMultiplier,
} from '../../codec/schemas/chain.ts';
import { MsgCancelUpgrade, MsgSoftwareUpgrade } from '../../codec/schemas/upgrade.ts';
import { print, printJson, printTable, UsageError } from '../output.ts';
import type { NodeFlags, SigningFlags } from './options.ts';
import { readValidatorKey } from './public-keys.ts';
import { connect, send } from './session.ts';

interface ParamsFlags extends SigningFlags {
  readonly feeCollector?: string;
  readonly blockGas?: bigint;
  readonly blockBytes?: bigint;
  readonly gasPriceFloor?: string;
  readonly multipliers?: PriceMultiplier[];
}

export async function showParams(flags: NodeFlags): Promise<void> {
  const { params } = await connect(flags);
  if (flags.json) return printJson({ ok: true, params });
  const rows = {
    'chain id': params.chainId,
    rules: `format ${params.format}, prices ${params.priceVersion}`,
    authority: params.authority,
    successor: params.pendingAuthority,
    'fee collector': params.feeCollector,
    denomination: params.denom,
    unbonding: `${params.unbondingSeconds} s`,
    'block gas': params.maxBlockGas,
    'block bytes': params.maxBlockBytes || 'not recorded',
    'gas price floor': params.gasPriceFloor,
    multipliers: params.priceMultipliers.map(({ group, factor }) => `${group}=${factor}`).join(),
  };
  for (const [name, value] of Object.entries(rows)) print(`${name.padEnd(16)} ${value || 'none'}`);
}

export function setParams(flags: ParamsFlags): Promise<void> {
  const { feeCollector, blockGas, blockBytes, gasPriceFloor, multipliers } = flags;
  const given = [feeCollector, blockGas, blockBytes, gasPriceFloor, multipliers].filter(
    (value) => value !== undefined,
  );
  if (given.length === 0) throw new UsageError('give a parameter to change; --help lists them');
  // In the message these mean "as it is", so the chain would pass over them.
  if (given.some((value) => value === 0n || String(value).trim() === ''))
    throw new UsageError(
      'a parameter cannot be empty or zero; to remove the floor, give a price such as 0stake',
    );
  const change = {
    feeCollector,
    gasPriceFloor,
    maxBlockGas: blockGas,
    maxBlockBytes: blockBytes,
    priceMultipliers: multipliers,
  };
  return send(flags, MsgUpdateParams, (authority) => ({ authority, ...change }), 'changed the parameters');
}

export function proposeAuthority(successor: string, flags: SigningFlags): Promise<void> {
  if (successor === '') throw new UsageError("give the successor's address");
  const done = `proposed ${successor}, who takes over with "portcullis authority accept"`;
  return send(flags, MsgProposeAuthority, (authority) => ({ authority, successor }), done);
}

export function withdrawProposal(flags: SigningFlags): Promise<void> {
  return send(flags, MsgProposeAuthority, (authority) => ({ authority }), 'no successor is proposed');
}

export function acceptAuthority(flags: SigningFlags): Promise<void> {
  return send(flags, MsgAcceptAuthority, (successor) => ({ successor }), 'the signer is now the authority');
}

export async function showPlan(flags: NodeFlags): Promise<void> {
  const plan = await (await connect(flags)).upgradePlan();
  if (flags.json) printJson({ ok: true, plan: plan ?? null });
  else if (plan === undefined) print('No upgrade is planned.');
  else
    print(
      `${JSON.stringify(plan.name)} at height ${plan.height}${plan.info && `: ${JSON.stringify(plan.info)}`}`,
    );
}

export function schedulePlan(
  name: string,
  height: bigint,
  flags: SigningFlags & { info?: string },
): Promise<void> {
  const plan = { name, height, info: flags.info };
  const done = `planned ${JSON.stringify(name)} at height ${height}`;
  return send(flags, MsgSoftwareUpgrade, (authority) => ({ authority, plan }), done);
}

export function cancelPlan(flags: SigningFlags): Promise<void> {
  return send(flags, MsgCancelUpgrade, (authority) => ({ authority }), 'cancelled the plan');
}

export async function listValidators(flags: NodeFlags): Promise<void> {
  const { connection, params } = await connect(flags);
  const answer = await connection.query(queries.chain.Validators, {});
  const validators = answer.validators.map(({ publicKey, power }) => ({
    publicKey: toBase64(publicKey),
    address: spellValidator(params.addressPrefix, 'valcons', sha256(publicKey).subarray(0, 20)),
    power,
  }));
  if (flags.json) printJson({ ok: true, validators });
  else printTable(validators.map(({ publicKey, address, power }) => [publicKey, address, `power ${power}`]));
}

export function setPower(given: string, power: bigint, flags: SigningFlags): Promise<void> {
  const publicKey = readValidatorKey(given);
  const change = power === 0n ? 'is removed' : `has the power ${power}`;
  return send(
    flags,
    MsgUpdateValidators,
    (authority) => ({ authority, updates: [{ publicKey, power }] }),
    `${toBase64(publicKey)} ${change}, from the second block after this one`,
  );
}
