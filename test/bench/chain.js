// Signed token moves on a whole validator, here and on wasmd: from the first broadcast until the last is committed and
// indexed.
import { execFileSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { signTransaction } from '../../runtime/chain/transactions/sign.ts';
import { toBase64 } from '../../runtime/codec/bytes.ts';
import { QueryAccountInfoRequest, QueryAccountInfoResponse } from '../../runtime/codec/schemas/auth.ts';
import { testAccount } from '../../runtime/kits/testing/accounts.ts';
import { rpc } from '../support/nodes.js';
import { query } from '../support/senders.js';
import { broadcastEach, broadcastRequest } from './sides/broadcast.js';
import { isCometbftBuilt, portcullisValidator, wasmdValidator } from './sides/validators.js';

const SENDERS = 200;
const EACH_PER_ROUND = 15;
const GRANT = 1_000_000_000n;
const GAS_PER_MOVE = 200_000n;
const FEE = [{ denom: 'stake', amount: '5000' }];
const POLL_MILLISECONDS = 10;
const ROUND_LIMIT_MILLISECONDS = 120_000;

/** Each sender moves another amount, to a payee of its own. */
const AMOUNTS = Array.from({ length: SENDERS }, (_, index) => BigInt(index + 1));

/** A process and all that descend from it. */
function familyOf(pid) {
  const listing = execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  const pairs = Array.from(listing.matchAll(/(\d+) +(\d+)/g), (match) => match.slice(1).map(Number));
  const from = (root) => [root, ...pairs.filter(([, parent]) => parent === root).flatMap(([id]) => from(id))];
  return from(pid);
}

async function accountOn(node, label) {
  const account = testAccount(label, node.prefix);
  const types = [QueryAccountInfoRequest, QueryAccountInfoResponse];
  const { info } = await query(node.rpc, '/cosmos.auth.v1beta1.Query/AccountInfo', types, account);
  return { ...account, accountNumber: info.accountNumber, sequence: info.sequence };
}

/** A request to broadcast these moves, each a payee and an amount. It takes the account's next sequence. */
function signMoves({ chainId, move }, account, moves) {
  const messages = moves.map(([to, amount]) => move(account.address, to, amount));
  const gasLimit = GAS_PER_MOVE * BigInt(moves.length);
  const transaction = signTransaction({ chainId, messages, signers: [account], gasLimit, fee: FEE });
  account.sequence++;
  return broadcastRequest(toBase64(transaction));
}

/** Each list has a connection. CometBFT empties its mempool after the application's commit, and then indexes. */
async function deliver(node, requestLists) {
  let last;
  await Promise.all(requestLists.map(async (requests) => (last = await broadcastEach(node.rpc, requests))));
  const hash = Buffer.from(last, 'hex').toString('base64');
  const isDone = async () =>
    (await rpc(node.rpc, 'num_unconfirmed_txs')).total === '0' &&
    (await rpc(node.rpc, 'tx', { hash }).catch(() => false));
  for (const end = performance.now() + ROUND_LIMIT_MILLISECONDS; !(await isDone());) {
    if (performance.now() > end) throw new Error('transactions were lost');
    await setTimeout(POLL_MILLISECONDS);
  }
}

/** Between its samples a node's processes are suspended, so that its empty blocks take nothing from the other. */
async function sideOf(node) {
  if (node === null) return null;
  let suspended = [];
  function suspend() {
    suspended = familyOf(node.pid);
    for (const pid of suspended) process.kill(pid, 'SIGSTOP');
  }
  const resume = () => suspended.splice(0).forEach((pid) => process.kill(pid, 'SIGCONT'));
  const close = () => (resume(), node.stop());
  const payees = AMOUNTS.map((_, index) => testAccount(`payee ${index}`, node.prefix).address);
  const senders = [];
  try {
    for (const index of AMOUNTS.keys()) senders.push(await accountOn(node, index + 1));
    const grants = senders.map(({ address }) => [address, GRANT]);
    await deliver(node, [[signMoves(node, await accountOn(node, 0), grants)]]);
  } catch (error) {
    await close();
    throw error;
  }
  suspend();

  async function sample() {
    const requestLists = senders.map((sender, index) =>
      Array.from({ length: EACH_PER_ROUND }, () =>
        signMoves(node, sender, [[payees[index], AMOUNTS[index]]]),
      ),
    );
    resume();
    const start = performance.now();
    await deliver(node, requestLists);
    const microseconds = (performance.now() - start) * 1000;
    const answer = [];
    for (const [index, { address }] of senders.entries())
      answer.push(await Promise.all([address, payees[index]].map(node.balance)));
    suspend();
    return { microseconds, answer };
  }
  return { sample, close };
}

function expected(round) {
  const moves = BigInt(EACH_PER_ROUND * (round + 1));
  return AMOUNTS.map((amount) => [GRANT - amount * moves, amount * moves]);
}

const accounts = SENDERS + 1;
const row = (name, engine, target) => ({
  name,
  peer: 'wasmd',
  target,
  warmUps: 2,
  rounds: 7,
  operations: SENDERS * EACH_PER_ROUND,
  ours: async () => (isCometbftBuilt() ? sideOf(await portcullisValidator({ accounts, engine })) : null),
  theirs: async () => sideOf(await wasmdValidator({ accounts })),
  expected,
});

export default [row('chain-wasmd', 'jit', 2.5), row('interpreter-chain-wasmd', 'interpreter', 2)];
