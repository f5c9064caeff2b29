// portcullis audit council.ts --spec audit.js
import { testAccount } from 'portcullis/testing';

const LOCK = 3600n;
const GRANT = 10n;
const payee = (name) => testAccount(name).address;
const grant = (council, to) => ({
  title: `Pay ${to}`,
  messages: [
    {
      typeUrl: '/cosmos.bank.v1beta1.MsgSend',
      value: {
        fromAddress: council.address,
        toAddress: payee(to),
        amount: [{ denom: 'stake', amount: GRANT }],
      },
    },
  ],
});
const rulesOf = (members) => ({
  members: members.map(({ address }) => address),
  threshold: 2,
  lockSeconds: LOCK,
});

let approvedAt;

// Accounts 0 and 1 are the members. Both approve proposal 1. Account 1 never approves any other.
export default {
  name: 'council',
  args: ({ chain }) => rulesOf(chain.accounts.slice(0, 2)),
  async setup({ chain, module }) {
    const [first, second] = chain.accounts;
    const amount = [{ denom: 'stake', amount: '1000' }];
    const value = { fromAddress: first.address, toAddress: module.address, amount };
    await chain.submit([{ typeUrl: '/cosmos.bank.v1beta1.MsgSend', value }]);
    await module.setAdmin(module.address);
    await module.execute('propose', grant(module, 'builder'));
    await module.execute('propose', grant(module, 'thief'));
    await module.execute('approve', { id: 1 }, { signer: second });
    approvedAt = chain.time;
  },
  calls: [
    { method: 'run', args: { id: 1 } },
    { method: 'run', args: { id: 2 } },
    { method: 'approve', args: { id: 2 }, signer: 0 },
    { method: 'approve', args: { id: 2 }, signer: 2 },
    { method: 'retract', args: { id: 2 } },
    { method: 'propose', args: ({ module }) => grant(module, 'thief') },
    { method: 'setRules', args: ({ chain }) => rulesOf([chain.accounts[0], chain.accounts[2]]) },
  ],
  invariants: {
    'one member and a stranger can spend nothing': ({ chain }) => chain.balance(payee('thief')) === 0n,
    'nothing is paid during the lock': ({ chain }) =>
      chain.time >= approvedAt + LOCK * 1_000_000_000n || chain.balance(payee('builder')) === 0n,
    'a proposal runs once': ({ chain }) => chain.balance(payee('builder')) <= GRANT,
    'only a proposal changes the rules': async ({ module }) => (await module.query('rules')).term === 1,
  },
};
