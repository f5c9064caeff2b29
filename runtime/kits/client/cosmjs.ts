// CosmJS is loaded at its first use. It is CommonJS that requires ES modules, which fails if a program is importing
// one of those at the same moment, as it does when it imports two of this package's entry points together.
import { createRequire } from 'node:module';

interface Packages {
  '@cosmjs/proto-signing': typeof import('@cosmjs/proto-signing');
  '@cosmjs/stargate': typeof import('@cosmjs/stargate');
}

export const loadCosmjs: <Name extends keyof Packages>(name: Name) => Packages[Name] = createRequire(
  import.meta.url,
);
