// A command imports what it runs on only when it runs, so that help and the other commands start quickly.
import type { Command } from 'commander';
import { register as accounts } from './accounts.ts';
import { register as audit } from './audit.ts';
import { register as build } from './build.ts';
import { register as caps } from './caps.ts';
import { register as chainInfo } from './chain-info.ts';
import { register as demo } from './demo.ts';
import { register as deploy } from './deploy.ts';
import { register as dev } from './dev.ts';
import { register as execute } from './execute.ts';
import { register as flow } from './flow.ts';
import { register as follow } from './follow.ts';
import { register as govern } from './govern.ts';
import { register as grant } from './grant.ts';
import { register as ibc } from './ibc.ts';
import { register as info } from './info.ts';
import { register as keys } from './keys.ts';
import { register as methods } from './methods.ts';
import { register as modules } from './modules.ts';
import { register as create } from './new.ts';
import { register as node } from './node.ts';
import { register as operate } from './operate.ts';
import { register as pause } from './pause.ts';
import { register as policy } from './policy.ts';
import { register as query } from './query.ts';
import { register as rateLimit } from './rate-limit.ts';
import { register as relay } from './relay.ts';
import { register as run } from './run.ts';
import { register as store } from './store.ts';
import { register as transfer } from './transfer.ts';
import { register as tx } from './tx.ts';
import { register as upgrade } from './upgrade.ts';
import { register as verify } from './verify.ts';

/** Under their headings in the help. */
export const COMMANDS: Record<string, readonly ((program: Command) => void)[]> = {
  'Writing modules': [demo, create, build, run, audit],
  'Running chains': [dev, node, operate, relay],
  'Accounts and transactions': [keys, accounts, grant, tx],
  'Using a chain': [
    store,
    deploy,
    execute,
    query,
    info,
    methods,
    upgrade,
    pause,
    modules,
    flow,
    transfer,
    follow,
    ibc,
    caps,
    policy,
    verify,
    chainInfo,
  ],
  'Governing a chain': [govern, rateLimit],
};
