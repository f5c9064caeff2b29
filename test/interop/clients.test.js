// Other projects' clients, unchanged, against both engines. One pair of nodes serves them all.
import { Chains } from './clients/chains.js';
import { describeGrpcurl } from './clients/grpcurl.js';
import { describePingPub } from './clients/ping-pub.js';
import { describeWebPage } from './clients/web-page.js';
import { describeCosmpy } from './cosmpy/suite.js';
import { describeKeplr } from './keplr/suite.js';

describe("Cosmos's clients", function () {
  this.timeout(300_000);
  const chains = new Chains();
  before(() => chains.start());
  after(() => chains.stop());

  for (const [name, chain] of Object.entries({ 'a dev node': chains.dev, CometBFT: chains.cometbft })) {
    describe(`on ${name}`, () => {
      describeKeplr(chain);
      describeCosmpy(chain);
      describeGrpcurl(chain);
      describePingPub(chain);
    });
  }
  // web.test.js has it on dev nodes.
  describeWebPage(chains.cometbft);
});
