import { Option, type Command } from 'commander';
import { readWholeNumber } from '../arguments.ts';
import { group, wholeNumberOption } from '../options.ts';
import { UsageError } from '../output.ts';
import { asking, signing } from '../wallet/options.ts';

const load = (): Promise<typeof import('../wallet/govern-actions.ts')> =>
  import('../wallet/govern-actions.ts');

/** It may be given more than once. */
function readMultipliers(text: string, earlier: readonly object[] = []): object[] {
  const given = text.split(',').map((part) => {
    const [, name, factor] = /^\s*(\w+)=(\S+)\s*$/.exec(part) ?? [];
    if (name === undefined)
      throw new UsageError(`--multipliers takes group=factor, not ${JSON.stringify(part)}`);
    return { group: name, factor };
  });
  return [...earlier, ...given];
}

function registerParams(program: Command): void {
  const params = group(program, 'params', "show or change the chain's parameters", 'params show');
  asking(params.command('show').description("print the chain's parameters"), 'portcullis params show').action(
    async (flags) => (await load()).showParams(flags),
  );
  signing(
    params
      .command('set')
      .description('change parameters, as the authority')
      .option('--fee-collector <address>', 'who receives the fees')
      .addOption(wholeNumberOption('--block-gas <gas>', 'the most gas of a block'))
      .addOption(wholeNumberOption('--block-bytes <bytes>', 'the most bytes of a block'))
      .option('--gas-price-floor <prices>', 'such as 0.025stake; 0stake for none')
      .addOption(
        new Option('--multipliers <list>', 'such as jit=2.5,storedBytes=10').argParser(readMultipliers),
      ),
    'portcullis params set --gas-price-floor 0.025stake --multipliers storedBytes=10 --from authority',
  ).action(async (flags) => (await load()).setParams(flags));
}

function registerAuthority(program: Command): void {
  const authority = group(
    program,
    'authority',
    'hand the chain to another authority',
    'authority accept --from council',
  );
  signing(
    authority.command('propose <address>').description('name a successor, as the authority'),
    'portcullis authority propose cosmos1… --from authority',
  ).action(async (address, flags) => (await load()).proposeAuthority(address, flags));
  signing(
    authority.command('withdraw').description('take that back, as the authority'),
    'portcullis authority withdraw --from authority',
  ).action(async (flags) => (await load()).withdrawProposal(flags));
  signing(
    authority.command('accept').description('become the authority, as the successor'),
    'portcullis authority accept --from council',
  ).action(async (flags) => (await load()).acceptAuthority(flags));
}

function registerPlan(program: Command): void {
  const plan = group(program, 'plan', 'show or change the plan to take a new release', 'plan show');
  asking(
    plan.command('show').description('print the upgrade that is planned'),
    'portcullis plan show',
  ).action(async (flags) => (await load()).showPlan(flags));
  signing(
    plan
      .command('schedule <name> <height>')
      .description('plan an upgrade, as the authority')
      .option('--info <text>', 'for operators, such as where the release is'),
    'portcullis plan schedule format-3 1200000 --from authority',
  ).action(async (name, height, flags) =>
    (await load()).schedulePlan(name, readWholeNumber('the height', height), flags),
  );
  signing(
    plan.command('cancel').description('drop the plan, as the authority'),
    'portcullis plan cancel --from authority',
  ).action(async (flags) => (await load()).cancelPlan(flags));
}

function registerValidators(program: Command): void {
  const validators = group(program, 'validators', 'show or change who signs blocks', 'validators list');
  const key = 'its Ed25519 public key: base64, JSON as `cometbft show-validator` prints it, or @file';
  asking(
    validators.command('list').description("print each validator's key, address and power"),
    'portcullis validators list',
  ).action(async (flags) => (await load()).listValidators(flags));
  signing(
    validators
      .command('set')
      .description('add a validator or change its power, as the authority')
      .argument('<key>', key)
      .argument('<power>'),
    'portcullis validators set @validator.json 10 --from authority',
  ).action(async (given, text, flags) => {
    const power = readWholeNumber('the power', text, 63);
    if (power === 0n) throw new UsageError('a power is at least 1; see portcullis validators remove');
    return (await load()).setPower(given, power, flags);
  });
  signing(
    validators.command('remove').description('remove a validator, as the authority').argument('<key>', key),
    'portcullis validators remove @validator.json --from authority',
  ).action(async (given, flags) => (await load()).setPower(given, 0n, flags));
}

export function register(program: Command): void {
  for (const each of [registerParams, registerValidators, registerAuthority, registerPlan]) each(program);
}
