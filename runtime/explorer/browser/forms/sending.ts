// Takes a form from the press of its button to its outcome.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Answers } from '../../answers.ts';
import type { Call, Outcome, Review, WalletScript } from '../../calls.ts';
import { askOnce } from '../asking.ts';
import type { ReadJson } from './drafts.ts';

export type Stage =
  | { readonly name: 'editing'; readonly outcome?: Outcome | undefined }
  | { readonly name: 'working'; readonly note: string; readonly hash?: string }
  | { readonly name: 'reviewing'; readonly review: Review; decide(isConfirmed: boolean): void };

const here = (path: string): string => new URL(path, document.baseURI).href;

let failedLoads = 0;
/** A browser remembers that an address failed to load, so each try has its own. */
const loadScript = (): Promise<WalletScript> =>
  import(here(failedLoads === 0 ? 'wallet.js' : `wallet.js?${failedLoads}`)).catch(() => {
    failedLoads++;
    throw new Error('the node does not answer; it may have been stopped');
  });

/** A node that listens on every interface is where this page came from. */
function reachable({ rpc, rest, ...others }: Answers['wallet']): Answers['wallet'] {
  const fix = (url: string | undefined): string | undefined =>
    url?.replace(/(?<=^http:\/\/)(0\.0\.0\.0|\[::\])(?=:)/, location.hostname);
  return { ...others, rpc: fix(rpc), rest: fix(rest) };
}

export function useSending(isQuery: boolean): [Stage, (read: (readJson: ReadJson) => Call) => Promise<void>] {
  const [stage, setStage] = useState<Stage>({ name: 'editing' });
  // A form that has been closed can confirm nothing.
  const isClosed = useRef(false);
  useEffect(() => () => void (isClosed.current = true), []);

  function confirm(review: Review): Promise<boolean> {
    if (isClosed.current) return Promise.resolve(false);
    return new Promise((resolve) => {
      const decide = (isConfirmed: boolean): void => {
        setStage({ name: 'working', note: 'Waiting for your wallet…' });
        resolve(isConfirmed);
      };
      setStage({ name: 'reviewing', review, decide });
    });
  }

  async function run(read: (readJson: ReadJson) => Call): Promise<Outcome | undefined> {
    const script = await loadScript();
    const call = read(script.readJson);
    if (isQuery) return script.query(here('rpc'), call);
    const wallet = (window as { keplr?: unknown }).keplr;
    if (!wallet)
      throw new Error('this browser has no wallet; install Keplr, or another that offers window.keplr');
    return script.execute(here('rpc'), call, {
      wallet,
      node: reachable(await askOnce('wallet')),
      confirm,
      onAccepted: (hash) => setStage({ name: 'working', note: 'Waiting for a block to take', hash }),
    });
  }

  async function send(read: (readJson: ReadJson) => Call): Promise<void> {
    setStage({
      name: 'working',
      note: isQuery ? 'Asking…' : 'Connecting to your wallet, and trying the call…',
    });
    const outcome = await run(read).catch((error: Error): Outcome => ({
      ok: false,
      code: '',
      message: error.message,
    }));
    setStage({ name: 'editing', outcome });
  }
  return [stage, send];
}
