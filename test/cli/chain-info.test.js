import { expect } from 'chai';
import { keplrChainInfo } from 'portcullis/client';
import { describeForWallets } from '../../runtime/cli/wallet/chain-info.ts';
import { Metadata } from '../../runtime/codec/schemas/bank.ts';
import { expectFailure } from '../support/errors.js';

const params = { chainId: 'gate-net-2', addressPrefix: 'gate', denom: 'ugate', gasPriceFloor: '' };
const CHAIN = { params, rpc: 'tcp://127.0.0.1:26657', rest: 'https://rest.example/api/' };
const denomUnits = [{ denom: 'ugate' }, { denom: 'gate', exponent: 6 }];
const metadata = [
  Metadata.create({ base: 'ugate', display: 'gate', name: 'Gate', symbol: 'GT', denomUnits }),
];

describe("a chain's description for wallets", () => {
  const pricesOf = (gasPriceFloor, gasPrice) =>
    keplrChainInfo({ ...CHAIN, params: { ...params, gasPriceFloor }, gasPrice }).feeCurrencies.map(
      ({ coinMinimalDenom, gasPriceStep }) => [coinMinimalDenom, gasPriceStep.low],
    );

  it('shows a token as it is counted, unless it has a larger unit', () => {
    const plain = keplrChainInfo(CHAIN);
    expect(plain).to.include({
      chainName: 'gate-net-2',
      rpc: 'http://127.0.0.1:26657',
      rest: 'https://rest.example/api',
    });
    expect(plain.currencies).to.eql([{ coinDenom: 'UGATE', coinMinimalDenom: 'ugate', coinDecimals: 0 }]);
    const { keplr, chain, assetlist } = describeForWallets(
      { ...CHAIN, metadata },
      { networkType: 'mainnet' },
    );
    expect(keplr.currencies).to.eql([{ coinDenom: 'GT', coinMinimalDenom: 'ugate', coinDecimals: 6 }]);
    expect(chain).to.include({
      $schema: '../chain.schema.json',
      chain_name: 'gatenet',
      bech32_prefix: 'gate',
    });
    expect(assetlist.assets[0]).to.deep.include({
      base: 'ugate',
      display: 'gate',
      name: 'Gate',
      symbol: 'GT',
    });
    expect(assetlist.assets[0].denom_units.map(({ exponent }) => exponent)).to.eql([0, 6]);
  });

  it('offers no price that the floor would refuse', () => {
    expect(pricesOf('')).to.eql([['ugate', 0]]);
    expect(pricesOf('0.025ugate', '0.01ugate')).to.eql([['ugate', 0.025]]);
    expect(pricesOf('0.025ugate', '0.5ugate')).to.eql([['ugate', 0.5]]);
    expect(pricesOf('3uatom', '1ugate')).to.eql([['uatom', 3]]);
  });

  it('never publishes a password, and refuses what Keplr would', () => {
    for (const rpc of ['http://me:secret@node.example', 'http://node.example/?key=1', 'node.example:26657'])
      expectFailure(
        () => keplrChainInfo({ ...CHAIN, rpc }),
        'INVALID_ARGUMENT',
        /^the RPC address must be [^:]*$/,
      );
    expectFailure(() => keplrChainInfo({ ...CHAIN, name: 'n'.repeat(37) }), 'INVALID_ARGUMENT', /36/);
  });
});
