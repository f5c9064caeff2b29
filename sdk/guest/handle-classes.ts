// The methods of handles. Each only forwards to the host, which checks the kind, rights and limits.
import type { Ack } from '../ack.ts';
import { Operation, type HandleKind } from '../contract/protocol.ts';
import type { Coin, HandleInfo } from '../handles.ts';
import { ask } from './host.ts';
import { Opaque, requireHandle } from './opaque.ts';

function askOf<Answer = void>(handle: unknown, operation: number, ...parameters: unknown[]): Answer {
  return ask<Answer>(operation, requireHandle(handle), ...parameters);
}

/** The last part of a handle's resource, which is the identifier of a port or client, or an address. */
function identifierOf(handle: unknown): string {
  const { resource } = askOf<HandleInfo>(handle, Operation.handleInspect);
  return resource.slice(resource.lastIndexOf('/') + 1);
}

let ownVersion: string | undefined;

/** Called as each call begins, so nothing is kept from one to the next. */
export function setOwnVersion(version: unknown): void {
  ownVersion = typeof version === 'string' ? version : undefined;
}

export class Handle extends Opaque {
  attenuate(limits: unknown = {}): unknown {
    return askOf(this, Operation.handleAttenuate, limits);
  }
  inspect(): HandleInfo {
    return askOf(this, Operation.handleInspect);
  }
}

class Capability extends Handle {
  use(right?: string): void {
    askOf(this, Operation.handleUse, right);
  }
}

class Revoker extends Handle {
  revoke(): void {
    askOf(this, Operation.revoke);
  }
}

class Port extends Handle {
  get id(): string {
    return identifierOf(this);
  }
  channel(id: string): unknown {
    return askOf(this, Operation.portChannel, id);
  }
  route(options: unknown): unknown {
    return askOf(this, Operation.portRoute, options, ownVersion);
  }
  openChannel(options: unknown): unknown {
    return askOf(this, Operation.portOpenChannel, options);
  }
  adopt(): unknown {
    return askOf(this, Operation.portAdopt);
  }
  release(): void {
    askOf(this, Operation.portRelease);
  }
}

class Channel extends Handle {
  get id(): string {
    return askOf<HandleInfo>(this, Operation.handleInspect).resource.split('/')[2] as string;
  }
  info(): unknown {
    return askOf(this, Operation.channelInfo);
  }
  send(packet: unknown): bigint {
    return askOf(this, Operation.channelSend, packet);
  }
  close(): void {
    askOf(this, Operation.channelClose);
  }
  pendingAck(sequence: bigint): unknown {
    return askOf(this, Operation.channelPendingAck, sequence);
  }
}

class PendingAck extends Handle {
  write(acknowledgement: Ack): void {
    askOf(this, Operation.acknowledge, acknowledgement);
  }
}

class Account extends Handle {
  get address(): string {
    return identifierOf(this);
  }
  submit(messages: unknown): unknown {
    return askOf(this, Operation.accountSubmit, messages);
  }
  submitAfter(messages: unknown): void {
    askOf(this, Operation.accountSubmitAfter, messages);
  }
}

class BankHandle extends Handle {
  get denom(): string | undefined {
    const { denoms } = askOf<HandleInfo>(this, Operation.handleInspect);
    return denoms?.length === 1 ? denoms[0] : undefined;
  }
  setMetadata(metadata: unknown): void {
    askOf(this, Operation.fundsSetMetadata, metadata);
  }
  send(to: string, coin: Coin): void {
    askOf(this, Operation.fundsSend, to, coin);
  }
  mint(to: string, coin: Coin): void {
    askOf(this, Operation.fundsMint, to, coin);
  }
  burn(coin: Coin): void {
    askOf(this, Operation.fundsBurn, coin);
  }
  escrow(channel: string, coin: Coin): void {
    askOf(this, Operation.fundsEscrow, channel, coin);
  }
  unescrow(channel: string, to: string, coin: Coin): void {
    askOf(this, Operation.fundsUnescrow, channel, to, coin);
  }
}

class Client extends Handle {
  get id(): string {
    return identifierOf(this);
  }
  status(): unknown {
    return askOf(this, Operation.clientStatus);
  }
  latestHeight(): unknown {
    return askOf(this, Operation.clientLatestHeight);
  }
  timestampAt(height: unknown): bigint {
    return askOf(this, Operation.clientTimestamp, height);
  }
  verifyMembership(claim: unknown): void {
    askOf(this, Operation.clientVerifyMembership, claim);
  }
  verifyNonMembership(claim: unknown): void {
    askOf(this, Operation.clientVerifyNonMembership, claim);
  }
  verifyBlob(blob: unknown): unknown {
    return askOf(this, Operation.clientVerifyBlob, blob);
  }
  verifyNamespace(claim: unknown): unknown {
    return askOf(this, Operation.clientVerifyNamespace, claim);
  }
}

export const HANDLE_CLASSES: Record<HandleKind, typeof Handle> = {
  custom: Capability,
  revoker: Revoker,
  port: Port,
  channel: Channel,
  pendingAck: PendingAck,
  bank: BankHandle,
  client: Client,
  account: Account,
};
