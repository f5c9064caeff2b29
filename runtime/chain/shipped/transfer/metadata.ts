// A voucher's metadata follows from its path. So none is stored, no receive pays for it, and older vouchers have it too.
import { TRANSFER_MODULE } from '../../../../sdk/contract/protocol.ts';
import { Metadata } from '../../../codec/schemas/bank.ts';
import type { MetadataSource } from '../../bank/metadata.ts';
import { findModule } from '../../modules/registry.ts';
import type { Services } from '../../modules/services.ts';
import { adapterOf } from '../adapter.ts';
import { hashOfPath, toDenom } from './denoms.ts';

/** In ibc-go's words. */
export function voucherMetadata(services: Services): MetadataSource {
  return (context, denom) => {
    const hash = /^ibc\/([\dA-F]{64})$/.exec(denom)?.[1];
    if (hash === undefined || findModule(context, TRANSFER_MODULE) === undefined) return undefined;
    const path = adapterOf(services, TRANSFER_MODULE).query(context, 'path', { hash });
    if (typeof path !== 'string' || hashOfPath(path) !== hash) return undefined;
    const { base } = toDenom(path);
    return Metadata.create({
      description: `IBC token from ${path}`,
      denomUnits: [{ denom: base }],
      base: denom,
      display: path,
      name: `${path} IBC token`,
      // The answer can be part of consensus, and the case of other letters depends on the version of Unicode.
      symbol: base.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
    });
  };
}
