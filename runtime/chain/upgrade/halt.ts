import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NodeFault } from '../../codec/errors.ts';

/** In the application's directory. Cosmovisor watches for a file of this name. */
export const UPGRADE_INFO_FILE = 'upgrade-info.json';

export interface UpgradeInfo {
  readonly name: string;
  readonly height: number;
  readonly info: string;
}

/** The node must not run a block, and starting it again as it is will not help. */
export class Halt extends NodeFault {
  /** A plan that this release lacks, the node's own `haltHeight`, or a state that is not for this release. */
  readonly reason: 'upgrade' | 'halt-height' | 'release';
  /** Of the block that was not run. */
  readonly height: bigint;
  /** With the reason `upgrade`. */
  readonly plan: UpgradeInfo | undefined;

  /** @internal */
  constructor(reason: Halt['reason'], height: bigint, message: string, plan?: UpgradeInfo) {
    super(message);
    this.reason = reason;
    this.height = height;
    this.plan = plan;
  }
}

/** @internal Whole or not at all, since half a file crashes cosmovisor. */
export function writeUpgradeInfo(directory: string, plan: UpgradeInfo): void {
  const path = join(directory, UPGRADE_INFO_FILE);
  writeFileSync(`${path}.new`, JSON.stringify(plan), { mode: 0o600 });
  renameSync(`${path}.new`, path);
}
