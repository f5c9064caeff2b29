// `data/upgrade-info.json` tells cosmovisor, or an operator, which plan the node has stopped for.
import { existsSync, lstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { UPGRADE_INFO_FILE, type UpgradeInfo } from '../chain/upgrade/halt.ts';
import { checkShape, parseJson } from '../codec/json.ts';
import { readTextFile } from '../codec/text-file.ts';
import { writeDurably } from '../store/disk/directories.ts';
import type { Home } from './home/home.ts';

const MAX_FILE_BYTES = 1024 * 1024;

/** The Cosmos SDK's, in which the height is a number. */
const UpgradeInfoFile = z.object({
  name: z.string().min(1),
  height: z.int().min(1),
  info: z.string().default(''),
});

export function readUpgradeInfo(path: string): UpgradeInfo | undefined {
  if (!existsSync(path)) return undefined;
  return checkShape(UpgradeInfoFile, parseJson(readTextFile(path, MAX_FILE_BYTES), path), path);
}

/** The application can write only in its own folder, and is not trusted, so its file is read and written anew. */
export function publishUpgradeInfo({ paths }: Home): void {
  const left = join(paths.application, UPGRADE_INFO_FILE);
  if (!lstatSync(left, { throwIfNoEntry: false })?.isFile()) return;
  writeDurably(paths.upgradeInfo, JSON.stringify(readUpgradeInfo(left)));
  rmSync(left);
}
