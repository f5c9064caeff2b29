/** Pages whose blocks another test reads and runs, and how many blocks that test knows of. */
export const RUN_ELSEWHERE = {
  'docs/authors/ibc-v2.md': { test: 'test/ibc/route-authority.test.js', blocks: 1 },
  'docs/authors/interchain-accounts.md': { test: 'test/flows/remote.test.js', blocks: 2 },
  'docs/authors/tutorial.md': { test: 'test/interop/tutorial.test.js', blocks: 13 },
  'docs/operators/commands.md': { test: 'test/interop/wallet-commands.test.js', blocks: 2 },
  'docs/operators/embedding.md': { test: 'test/api/embedding.test.js', blocks: 1 },
  'docs/operators/guide.md': { test: 'test/interop/guide.test.js', blocks: 25 },
};
