// What a node and its application process say to each other, apart from ABCI.
import type { MempoolNews, MempoolPlace } from '../../chain/mempool.ts';
import type { Assets } from '../../sandbox/assets.ts';
import type { Settings } from '../home/settings.ts';

/** The application inherits one socket for each, from this descriptor on. No other process can reach them. */
export const CONNECTIONS = ['consensus', 'mempool', 'query'] as const;
export const FIRST_DESCRIPTOR = 4;
/** The launcher writes a `Confinement` here. The application inherits nothing from this descriptor on. */
export const LAUNCHER_DESCRIPTOR = FIRST_DESCRIPTOR + CONNECTIONS.length;

/** Files, and folders with all that is in them. */
export interface Reach {
  readonly readable: readonly string[];
  readonly writable: readonly string[];
}

/** What the launcher is told. */
export interface Plan {
  /** Node's arguments. */
  readonly parameters: readonly string[];
  readonly reach: Reach;
  /** Uses no later version of Landlock, so that tests can stand in for an older kernel. */
  readonly newestLandlock?: number;
}

/** How far the kernel confines the application process. */
export interface Confinement {
  /** The version of Landlock's ABI, or zero without Landlock. */
  readonly landlock: number;
  readonly seccomp: boolean;
  /** What is missing and why, in words for the operator. The wall is whole if there are none. */
  readonly gaps: readonly string[];
}

export interface Launch {
  readonly directory: string;
  readonly settings: Settings & { readonly genesisStateFile: string | undefined };
  /** The genesis file's ConsensusParams in base64, if the state may have to migrate from format 1, which lacks them. */
  readonly consensusParams: string | undefined;
  /** Bundled by the parent, since the application may not start the bundler. */
  readonly assets: Assets;
  /** Whether the parent will hand it connections from CometBFT. */
  readonly servesCometbft: boolean;
  /** Whether the parent's standard error is a terminal. */
  readonly isWatched: boolean;
}

/** A RequestQuery or its ResponseQuery, in base64. */
export interface Forwarded {
  readonly id: number;
  readonly message: string;
}

export type Order =
  | { type: 'launch'; launch: Launch }
  | { type: 'connection' }
  | { type: 'metrics' }
  | { type: 'news'; known: MempoolPlace | undefined }
  /** Of a reader. It is counted and logged with the application's own. */
  | { type: 'fault'; reason: string }
  | { type: 'stop' }
  | ({ type: 'answer' } & Forwarded);

export type Report =
  | { type: 'ready' }
  /** Once, when the store first holds a version. */
  | { type: 'committed' }
  | { type: 'news'; news: MempoolNews }
  | { type: 'no-news'; reason: string }
  | { type: 'metrics'; text: string }
  | { type: 'failed'; reason: string }
  | ({ type: 'question' } & Forwarded);
