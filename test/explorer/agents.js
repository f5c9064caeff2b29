// Modules that lend to one another as told. `chain` is a TestChain or a PortcullisClient.
import { MsgDeploy, MsgExecute } from '../../runtime/codec/schemas/module.ts';
import { encodeUserValue } from '../../runtime/codec/values.ts';
import { bundle } from '../../runtime/kits/modules.ts';

const MESSAGES_PER_TRANSACTION = 50;
const agentCode = bundle({ path: `${import.meta.dirname}/fixtures/agent.ts` });

const senderOn = (chain) => chain.address ?? chain.accounts[0].address;

async function submitAll(chain, messages) {
  let result;
  for (let first = 0; first < messages.length; first += MESSAGES_PER_TRANSACTION) {
    result = await chain.submit(messages.slice(first, first + MESSAGES_PER_TRANSACTION), {
      gasLimit: 30_000_000n,
    });
    if (!result.ok) throw new Error(result.error.message);
  }
  return result;
}

export async function deployAgents(chain, names) {
  const code = await agentCode;
  await submitAll(
    chain,
    names.map((name) => MsgDeploy.pack({ sender: senderOn(chain), name, code, admin: senderOn(chain) })),
  );
}

/** Each order is a module, a method and its argument. Gives the result of the last transaction. */
export function order(chain, ...orders) {
  const sender = senderOn(chain);
  return submitAll(
    chain,
    orders.map(([module, method, args]) =>
      MsgExecute.pack({ sender, module, method, args: encodeUserValue(args) }),
    ),
  );
}

const numbered = (name, count) => Array.from({ length: count }, (_, index) => `${name}-${index + 1}`);

/** A hundred modules: one that lends to forty, one whose loans are lent on, rings, pairs, and some that keep to themselves. */
export async function populate(chain) {
  const [payees, brokers, traders] = [numbered('payee', 40), numbered('broker', 4), numbered('trader', 16)];
  const [rings, vaults, keepers] = [numbered('ring', 6), numbered('vault', 8), numbered('keeper', 8)];
  await deployAgents(chain, [
    'fund',
    'feed',
    ...payees,
    ...brokers,
    ...traders,
    ...rings,
    ...vaults,
    ...keepers,
    ...numbered('loner', 16),
  ]);
  const allowance = (amount) => ({ rights: ['send', 'keep'], denoms: ['stake'], amount: BigInt(amount) });
  await order(
    chain,
    ...payees.map((to, index) => ['fund', 'lend', { to, name: 'pay', terms: allowance(100 + index) }]),
    ...payees.slice(0, 3).map((from) => ['fund', 'revoke', { from, name: 'pay' }]),
    ['feed', 'create', { name: 'prices', rights: ['read', 'publish'] }],
    ...brokers.map((to) => [
      'feed',
      'lend',
      { kept: 'prices', to, name: 'prices', terms: { rights: ['read', 'keep', 'pass'] } },
    ]),
    ...traders.map((to, index) => [
      brokers[index % 4],
      'lend',
      { kept: 'prices', to, name: 'prices', terms: { rights: ['read', 'keep'], uses: 1 + index } },
    ]),
    ['trader-1', 'use', { name: 'prices', right: 'read' }],
    ['feed', 'revoke', { from: 'broker-4', name: 'prices' }],
    ...rings.map((from, index) => [
      from,
      'lend',
      { to: rings[(index + 1) % 6], name: 'next', terms: allowance(5) },
    ]),
    ...vaults.map((from, index) => [
      from,
      'lend',
      { to: keepers[index], name: 'vault', terms: allowance(1000) },
    ]),
    ...keepers
      .slice(0, 3)
      .map((from, index) => [from, 'lend', { to: traders[index], name: 'credit', terms: allowance(50) }]),
  );
}
