import { ChainError, fail } from '../../codec/errors.ts';

/** Modules that answer every packet with another would keep a relayer busy for ever. */
const MAX_ROUNDS = 1000;

/** Each is one step that can be taken now. */
export type Work = AsyncIterable<() => Promise<unknown>>;

/** What there is to do on one link, in the order in which a round does it. */
export interface Agenda {
  openings(): Work;
  packets(): Work;
  proofs(): Work;
  closings(): Work;
  fees(): Work;
}

/**
 * Works through the agendas until nothing is left that can be done. When a round has found nothing, `rest`
 * may make blocks, and one more round looks at them. The first failure is thrown at the end, but that of a handshake at once.
 */
export async function relayInRounds(agendas: readonly Agenda[], rest?: () => Promise<void>): Promise<void> {
  let hasRested = false;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const failures: ChainError[] = [];
    let progress = false;
    const attempt = async (kind: keyof Agenda): Promise<void> => {
      for (const agenda of agendas) {
        for await (const work of agenda[kind]()) {
          try {
            await work();
            progress = true;
          } catch (error) {
            if (!(error instanceof ChainError)) throw error;
            // The packet's time ran out on the way, and the next round times it out.
            if (error.code === 'TIMEOUT_ELAPSED') progress = true;
            else failures.push(error);
          }
        }
      }
    };
    await attempt('openings');
    if (failures[0] !== undefined) throw failures[0];
    await attempt('packets');
    await attempt('proofs');
    // Closing comes last, so that what was sent before a close is still delivered.
    if (!progress) await attempt('closings');
    if (!progress) await attempt('fees');
    hasRested = !progress && !hasRested && rest !== undefined;
    if (hasRested) await rest?.();
    if (progress || hasRested) continue;
    if (failures[0] !== undefined) throw failures[0];
    return;
  }
  fail('LIMIT', `packets are still flowing after ${MAX_ROUNDS} rounds`);
}
