// Portcullis reads a home's files however an editor saved them, and CometBFT only as UTF-8 without a byte order mark.
import { existsSync } from 'node:fs';
import { isPlainUtf8, readTextChunks } from '../../codec/text-file.ts';
import { writeDurably } from '../../store/disk/directories.ts';
import type { Home } from '../home/home.ts';
import { reasonOf, type Log } from '../log.ts';

/** Writes each file that the two share again, with the same text, if CometBFT could not read it. */
export function saveForCometbft({ paths }: Home, log: Log): void {
  for (const path of [paths.genesis, paths.cometbft, paths.validatorKey, paths.nodeKey]) {
    try {
      if (!existsSync(path) || isPlainUtf8(path)) continue;
      writeDurably(path, [...readTextChunks(path)].join(''));
      log.info('saved a file as plain UTF-8, for CometBFT', { path });
    } catch (error) {
      // A CometBFT that is run apart may have a home of its own.
      log.warn('CometBFT needs this file as UTF-8 without a byte order mark', {
        path,
        reason: reasonOf(error),
      });
    }
  }
}
