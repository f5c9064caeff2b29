import { fail, quote } from '../../codec/errors.ts';
import type { Metadata } from '../../codec/schemas/bank.ts';
import { checkDenom } from '../bank/coins.ts';
import { saveMetadata } from '../bank/metadata.ts';
import { checkSize, MODULE_LIMITS } from '../modules/limits.ts';
import { keepIssue } from '../modules/resources.ts';
import { writes, type HostCalls } from './host-call.ts';
import { asFields, asText, asUint64, optional } from './parameters.ts';

/** An amount has at most 78 digits. */
const MAX_DECIMALS = 77n;

function asLabel(value: unknown, what: string): string {
  const text = asText(value, what);
  checkSize(`metadata's ${what}`, Buffer.byteLength(text), MODULE_LIMITS.metadataTextBytes);
  return text;
}

/** It passes the Cosmos SDK's `Metadata.Validate`. */
function asMetadata(value: unknown, base: string): Metadata {
  const names = ['name', 'symbol', 'decimals', 'description', 'uri', 'uriHash'] as const;
  const fields = asFields(value, 'the metadata', names);
  const [name, symbol] = [asLabel(fields.name, 'name'), asLabel(fields.symbol, 'symbol')];
  if (name.trim() === '') fail('INVALID_ARGUMENT', "a token's name cannot be blank");
  if (!/^[A-Za-z][\w.:-]{0,31}$/.test(symbol)) {
    const rule = 'a letter, then up to 31 letters, digits or "_.:-"';
    fail('INVALID_ARGUMENT', `${quote(symbol)} cannot be a symbol: that is ${rule}`);
  }
  const decimals = optional(fields.decimals, 'decimals', asUint64) ?? 0n;
  if (decimals > MAX_DECIMALS) fail('INVALID_ARGUMENT', `decimals must be from 0 to ${MAX_DECIMALS}`);
  // A unit is a denomination, and that has at least three characters.
  const display = decimals === 0n ? base : symbol.padEnd(3, '_');
  const units = [{ denom: base, exponent: 0, aliases: [] }];
  return {
    base,
    display,
    name,
    symbol,
    denomUnits:
      decimals === 0n ? units : [...units, { denom: display, exponent: Number(decimals), aliases: [] }],
    description: optional(fields.description, 'description', asLabel) ?? '',
    uri: optional(fields.uri, 'uri', asLabel) ?? '',
    uriHash: optional(fields.uriHash, 'uriHash', asLabel) ?? '',
  };
}

export const issuingCalls: HostCalls = {
  bankIssue: writes(({ invocation: { module }, handles }, context, parameters) => {
    const name = asText(parameters.at(0), "a token's name");
    if (name.length > MODULE_LIMITS.tokenNameLength || !/^[\w.:-]+$/.test(name)) {
      const rule = `1 to ${MODULE_LIMITS.tokenNameLength} letters, digits and "_.:-"`;
      fail('INVALID_ARGUMENT', `${quote(name)} cannot name a token: that is ${rule}`);
    }
    const denom = `factory/${module.address}/${name}`;
    checkDenom(denom);
    return handles.add(keepIssue(context, module.name, name, denom));
  }),

  fundsSetMetadata: writes((frame, context, parameters) => {
    const { root } = frame.authorize(context, parameters.at(0), 'bank', 'metadata');
    saveMetadata(context, asMetadata(parameters.at(1), root.denoms[0] as string));
  }),
};
