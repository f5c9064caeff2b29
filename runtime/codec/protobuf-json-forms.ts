// The fields to which Go gives a type or a name of its own, and so another form in JSON than their wire type has.
import { fromBase64, fromHex, toHex } from './bytes.ts';
import { fail, quote } from './errors.ts';

export interface Form {
  read(text: string): unknown;
  write(value: never): string;
}

const DECIMALS = 18;

/** `math.Int`, which is never empty. */
const integer: Form = {
  read: String,
  write: (digits: string) => digits.replace(/^0+(?=\d)/, '') || '0',
};

/** `math.LegacyDec`, which is on the wire without its point. */
const decimal: Form = {
  read(text) {
    const [, sign, whole, fraction = ''] = /^(-?)(\d{1,78})(?:\.(\d{1,18}))?$/.exec(text) ?? [];
    if (whole === undefined) fail('INVALID_ENCODING', `${quote(text)} is not a decimal number`);
    return String(BigInt(sign + whole + fraction.padEnd(DECIMALS, '0')));
  },
  write(text: string) {
    const digits = text.replace('-', '').padStart(DECIMALS + 1, '0');
    return `${text.startsWith('-') ? '-' : ''}${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS)}`;
  },
};

/** CometBFT's `HexBytes`. Base64 is read too, as a genesis may have it. */
const hash: Form = {
  read: (text) => (/^[\da-f]{64}$/i.test(text) ? fromHex(text) : fromBase64(text)),
  write: (bytes: Uint8Array) => toHex(bytes).toUpperCase(),
};

/** By `<message>.<field>`. */
export const JSON_FORMS: Readonly<Record<string, { readonly key?: string; readonly form?: Form }>> = {
  'cosmos.base.v1beta1.Coin.amount': { form: integer },
  'cosmos.distribution.v1beta1.Params.baseProposerReward': { form: decimal },
  'cosmos.distribution.v1beta1.Params.bonusProposerReward': { form: decimal },
  'cosmos.distribution.v1beta1.Params.communityTax': { form: decimal },
  'cosmos.staking.v1beta1.CommissionRates.maxChangeRate': { form: decimal },
  'cosmos.staking.v1beta1.CommissionRates.maxRate': { form: decimal },
  'cosmos.staking.v1beta1.CommissionRates.rate': { form: decimal },
  'cosmos.staking.v1beta1.Validator.delegatorShares': { form: decimal },
  'cosmos.staking.v1beta1.Params.minCommissionRate': { form: decimal },
  'ibc.lightclients.tendermint.v1.ConsensusState.nextValidatorsHash': { form: hash },
  'ibc.lightclients.tendermint.v1.Misbehaviour.header1': { key: 'header_1' },
  'ibc.lightclients.tendermint.v1.Misbehaviour.header2': { key: 'header_2' },
};
