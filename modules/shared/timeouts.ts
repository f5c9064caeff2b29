import type { Channel, Height, QueryContext } from 'portcullis/sdk';

interface Timeouts {
  readonly timeoutTimestamp?: bigint | undefined;
  readonly timeoutHeight?: Height | undefined;
}

/** Heights compare by revision first, so one in a later revision is not reached however long the chain runs. */
export function checkTimeouts(ctx: QueryContext, channel: Channel, timeouts: Timeouts): void {
  if (timeouts.timeoutTimestamp || !timeouts.timeoutHeight) return;
  const { revisionNumber } = timeouts.timeoutHeight;
  const theirs = ctx.clients.get(channel.info().clientId).latestHeight().revisionNumber;
  if (revisionNumber > theirs)
    throw new Error(
      `the timeout is in revision ${revisionNumber} and the other chain in ${theirs}, so it would never come`,
    );
}
