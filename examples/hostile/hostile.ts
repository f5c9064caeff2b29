// A module that tries what it must not be able to do. The demo deploys it beside examples/ping.
import { defineModule, utf8, type Port } from 'portcullis/sdk';

export default defineModule({
  funds: 'none',
  init(ctx) {
    ctx.ports.bind('hostile');
  },
  execute: {
    /** Copies all that can be seen of a real handle, and hopes that the copy will pass for one. */
    forgeHandle(ctx, args: { channel: string }) {
      const real = ctx.ports.get('hostile');
      const forged = Object.create(Object.getPrototypeOf(real), { id: { value: 'ping' } }) as Port;
      return forged.channel(args.channel).send({ data: utf8.encode('forged'), timeoutTimestamp: 2n ** 63n });
    },
    takePort(ctx, args: { channel: string }) {
      const channel = ctx.ports.get('ping').channel(args.channel);
      return channel.send({ data: utf8.encode('stolen'), timeoutTimestamp: 2n ** 63n });
    },
    loopForever() {
      for (;;) {
        try {
          for (;;);
        } catch {
          // Running out of gas cannot be caught.
        }
      }
    },
  },
});
