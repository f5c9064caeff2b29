// Code is stored once, by its hash, and a deployment or an upgrade brings either the code or that hash.
import { fromUtf8, toHex, toUtf8 } from '../../codec/bytes.ts';
import { fail, quote } from '../../codec/errors.ts';
import { sha256 } from '../../codec/hash.ts';
import type { Module, MsgDeploy, MsgUpgrade } from '../../codec/schemas/module.ts';
import type { Context } from '../../store/context.ts';
import { checkEngineName, chooseEngine } from './engines.ts';
import { rightsOf } from './policy.ts';
import { findCode, saveCode } from './registry.ts';
import type { Services } from './services.ts';

interface Code {
  readonly code: string;
  readonly codeHash: string;
  readonly bytes: Uint8Array;
}

function given(code: string): Code {
  // The price of a message's bytes covers this hash.
  const bytes = toUtf8(code);
  return { code, codeHash: toHex(sha256(bytes)), bytes };
}

export function storedCode(context: Context, hash: string): Code {
  const codeHash = hash.toLowerCase();
  const bytes = findCode(context, codeHash) ?? fail('NOT_FOUND', `no code has the hash ${quote(hash)}`);
  return { code: fromUtf8(bytes), codeHash, bytes };
}

/** Naming a hash takes the same rights and checks as bringing the code. */
export function upload(
  services: Services,
  context: Context,
  message: MsgDeploy | MsgUpgrade,
  { isChecked = false } = {},
): Pick<Module, 'codeHash' | 'codeSize' | 'engine' | 'interpreterOnly'> {
  const { sender, engine } = message;
  const asked = engine === '' ? undefined : checkEngineName(engine);
  const { mayUseJit } = rightsOf(services, context, sender);
  const isNamed = message.codeHash !== '';
  if (isNamed && message.code !== '') fail('INVALID_ARGUMENT', 'give code or its hash, not both');
  const { code, codeHash, bytes } = isNamed ? storedCode(context, message.codeHash) : given(message.code);
  const choice = chooseEngine(services, context, { sender, mayUseJit, code, codeHash, asked, isChecked });
  if (!isNamed) saveCode(context, codeHash, bytes);
  return { codeHash, codeSize: bytes.length, ...choice };
}

/** Nothing runs, and each deployment makes its own engine's checks. Returns the hash. */
export function storeCode(services: Services, context: Context, sender: string, text: string): string {
  rightsOf(services, context, sender);
  if (text === '') fail('INVALID_ARGUMENT', 'no code is given');
  const { code, codeHash, bytes } = given(text);
  services.runnerOf(context).check(code, context.gas, services.forcedEngine ?? 'interpreter');
  saveCode(context, codeHash, bytes);
  context.emit('store_code', { code_hash: codeHash });
  return codeHash;
}
