// The handshakes of channels. A step that fails is thrown, with its code.
import * as schema from '../../codec/schemas/ibc-channel.ts';
import { INIT, TRYOPEN, type End } from '../../ibc/channel/ends.ts';
import { channelKey, type ChannelName } from '../../ibc/keys.ts';
import { requireSuccess } from '../transactions.ts';
import { madeBy, submitDraft, type Draft, type Endpoint } from './endpoint.ts';

export interface ChannelRequest {
  readonly portId: string;
  readonly farPortId: string;
  readonly ordering: number;
  /** Empty to let the application choose. */
  readonly version: string;
}

/** In each, `end` answers the step that left the other chain's end as `theirs`. */
export const channelSteps = {
  try: (end: Endpoint, theirs: End): Draft =>
    end.draft(schema.MsgChannelOpenTry, (prove, proofHeight) => ({
      portId: theirs.counterparty.portId,
      channel: {
        state: TRYOPEN,
        ordering: theirs.ordering,
        counterparty: { portId: theirs.portId, channelId: theirs.channelId },
        connectionHops: [end.connectionId],
      },
      counterpartyVersion: theirs.version,
      proofInit: prove(channelKey(theirs)),
      proofHeight,
    })),
  ack: (end: Endpoint, theirs: End): Draft =>
    end.draft(schema.MsgChannelOpenAck, (prove, proofHeight) => ({
      ...theirs.counterparty,
      counterpartyChannelId: theirs.channelId,
      counterpartyVersion: theirs.version,
      proofTry: prove(channelKey(theirs)),
      proofHeight,
    })),
  confirm: (end: Endpoint, theirs: End): Draft =>
    end.draft(schema.MsgChannelOpenConfirm, (prove, proofHeight) => ({
      ...theirs.counterparty,
      proofAck: prove(channelKey(theirs)),
      proofHeight,
    })),
  close: (end: Endpoint, theirs: End): Draft =>
    end.draft(schema.MsgChannelCloseConfirm, (prove, proofHeight) => ({
      ...theirs.counterparty,
      counterpartyUpgradeSequence: theirs.upgradeSequence,
      proofInit: prove(channelKey(theirs)),
      proofHeight,
    })),
};

async function readEnd(end: Endpoint, name: ChannelName): Promise<End> {
  return { ...name, ...((await end.channel(name)) as schema.Channel) };
}

export async function beginChannel(near: Endpoint, request: ChannelRequest): Promise<ChannelName> {
  const { portId, farPortId, ordering, version } = request;
  const counterparty = { portId: farPortId };
  const channel = { state: INIT, ordering, counterparty, connectionHops: [near.connectionId], version };
  const result = await near.submit(schema.MsgChannelOpenInit, { portId, channel });
  return { portId, channelId: madeBy(result, 'ChannelOpenInit', 'channel_open_init', 'channel_id') };
}

/** The three steps after the first. Gives the far end, with the version that was agreed. */
export async function finishChannel(near: Endpoint, far: Endpoint, name: ChannelName): Promise<End> {
  const begun = await readEnd(near, name);
  const result = await submitDraft(channelSteps.try(far, begun));
  const channelId = madeBy(result, 'ChannelOpenTry', 'channel_open_try', 'channel_id');
  const tried = await readEnd(far, { portId: begun.counterparty.portId, channelId });
  requireSuccess(await submitDraft(channelSteps.ack(near, tried)), 'ChannelOpenAck');
  requireSuccess(
    await submitDraft(channelSteps.confirm(far, await readEnd(near, name))),
    'ChannelOpenConfirm',
  );
  return tried;
}

/** Tells `far` that `near` has closed its channel `name`. */
export async function confirmClose(near: Endpoint, far: Endpoint, name: ChannelName): Promise<void> {
  requireSuccess(
    await submitDraft(channelSteps.close(far, await readEnd(near, name))),
    'ChannelCloseConfirm',
  );
}
