// Asks the node, and keeps the answer fresh.
import { useEffect, useState } from 'preact/hooks';
import type { Answers, Problem } from '../answers.ts';
import { toQuery, type Parameters } from './places.ts';

const REFRESH_MILLISECONDS = 2000;
/** An open page rests this many times as long as the node took to answer it, so it cannot keep the node busy. */
const REST_FACTOR = 10;
const PATIENCE_MILLISECONDS = 60_000;

/** With both, the answer is the last good one. With neither, it is on its way. */
export interface Asked<Answer> {
  readonly answer?: Answer | undefined;
  readonly problem?: Problem | undefined;
}

async function ask(url: string, abandoned: AbortSignal): Promise<string | Problem> {
  try {
    const signal = AbortSignal.any([abandoned, AbortSignal.timeout(PATIENCE_MILLISECONDS)]);
    const response = await fetch(url, { signal });
    return response.ok ? await response.text() : ((await response.json()) as Problem);
  } catch {
    return { code: 'UNAVAILABLE', message: 'the node does not answer; it may have been stopped' };
  }
}

/** Throws what is wrong. */
export async function askOnce<Name extends keyof Answers>(name: Name): Promise<Answers[Name]> {
  const text = await ask(`api/${name}`, new AbortController().signal);
  if (typeof text !== 'string') throw new Error(text.message);
  return JSON.parse(text) as Answers[Name];
}

/** Asks again after a failure, and all the time if it is `live`. An answer that has not changed stays the same object. */
export function useAnswer<Name extends keyof Answers>(
  name: Name,
  parameters: Parameters = {},
  freshness: 'live' | 'once' = 'live',
): Asked<Answers[Name]> {
  const url = `api/${name}${toQuery(parameters)}`;
  const [state, setState] = useState<Asked<Answers[Name]> & { url: string }>();
  useEffect(() => {
    const controller = new AbortController();
    let timer: number | undefined;
    let last: { text: string; answer: Answers[Name] } | undefined;

    async function refresh(): Promise<void> {
      const start = performance.now();
      if (!document.hidden || last === undefined) {
        const text = await ask(url, controller.signal);
        if (controller.signal.aborted) return;
        const problem = typeof text === 'string' ? undefined : text;
        if (typeof text === 'string' && text !== last?.text)
          last = { text, answer: JSON.parse(text) as Answers[Name] };
        setState({ url, answer: last?.answer, problem });
        if (
          problem === undefined
            ? freshness === 'once'
            : problem.code === 'INVALID_REQUEST' && last === undefined
        )
          return;
      }
      const rest = Math.min(REST_FACTOR * (performance.now() - start), PATIENCE_MILLISECONDS);
      timer = setTimeout(refresh, Math.max(REFRESH_MILLISECONDS, rest));
    }
    void refresh();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [url, freshness]);
  return state?.url === url ? state : {};
}
