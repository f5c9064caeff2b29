import { fail } from '../../codec/errors.ts';
import { isOfFirstRelease } from '../modules/engines.ts';
import { checkModuleName, moduleAddress } from '../modules/registry.ts';
import { reads, type HostCalls } from './host-call.ts';
import { asText } from './parameters.ts';
import { CALL_PRICES } from './prices.ts';

export const environmentCalls: HostCalls = {
  environment: reads(({ invocation }, context, parameters) => {
    switch (parameters.at(0)) {
      // The SDK has it from the request, but a raw guest asks.
      case 'sender':
        return invocation.sender;
      case 'caller':
        return invocation.caller;
      case 'self':
        return { name: invocation.module.name, address: invocation.module.address };
      case 'block':
        return { chainId: context.block.chainId, height: context.block.height, time: context.block.time };
      case 'funds':
        return (invocation.funds ?? []).map(({ denom, amount }) => ({ denom, amount }));
      case 'isOfFirstRelease':
        return isOfFirstRelease(invocation.module);
      default:
        return fail('INVALID_ARGUMENT', 'the context has no such member');
    }
  }),

  addressOf: reads(({ services }, context, parameters) => {
    context.gas.consume(CALL_PRICES.address, 'an address', 'hostCalls');
    return services.addresses.encode(
      moduleAddress(checkModuleName(asText(parameters.at(0), "a module's name"))),
    );
  }),

  isAddress: reads(({ services: { addresses } }, context, parameters) => {
    context.gas.consume(CALL_PRICES.address, 'an address', 'hostCalls');
    return addresses.accepts(asText(parameters.at(0), 'an address'));
  }),
};
