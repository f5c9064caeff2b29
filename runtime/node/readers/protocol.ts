// What a node and one of its readers say to each other. A reader is sent one question at a time.
import type { MempoolNews } from '../../chain/mempool.ts';
import type { Launch } from '../application/protocol.ts';

export interface ReaderLaunch extends Pick<Launch, 'directory' | 'settings' | 'assets'> {
  /** The node's. A reader starts later, by when another may have been installed. */
  readonly release: string;
}

export interface Question {
  /** A RequestQuery in base64. */
  readonly message: string;
  readonly news: MempoolNews | undefined;
}

export interface Answer {
  /** A ResponseQuery and the time spent on it, in base64. Absent if the state under the news has been pruned. */
  readonly message: string | undefined;
  /** What the reader survived in answering. */
  readonly fault: string | undefined;
  readonly residentBytes: number;
  /** Of the whole process, since its last answer. */
  readonly processorSeconds: number;
}

export type ReaderOrder = { type: 'launch'; launch: ReaderLaunch } | ({ type: 'question' } & Question);

export type ReaderReport =
  { type: 'ready' } | { type: 'failed'; reason: string } | ({ type: 'answer' } & Answer);
