import { fail } from '../../codec/errors.ts';
import type { Block, Page } from '../answers.ts';
import type { Chain } from '../chain.ts';
import { EXPLORER_LIMITS } from '../limits.ts';
import type { Request } from '../request.ts';

export async function blocks(chain: Chain, request: Request): Promise<Page<Block>> {
  const { height, earliest } = await chain.status();
  const highest = Math.min(Number(request.optional('cursor', 'height') ?? height), Number(height));
  const lowest = Math.max(highest - EXPLORER_LIMITS.rowsPerPage + 1, earliest);
  return {
    items: lowest > highest ? [] : await chain.blocks(lowest, highest),
    next: lowest > earliest ? String(lowest - 1) : undefined,
  };
}

export async function block(chain: Chain, request: Request): Promise<Block> {
  const height = Number(request.required('height', 'height'));
  const { height: latest, earliest } = await chain.status();
  const [found] = height < earliest || height > Number(latest) ? [] : await chain.blocks(height, height);
  return (
    found ?? fail('NOT_FOUND', `this node has the blocks from ${earliest} to ${latest}, and not ${height}`)
  );
}
