// A council that sends any of the chain's messages, once enough members have approved them and a time lock has run.
// Deploy it and make it its own admin. To have it govern the chain, the authority proposes its address as the
// successor, and the council passes a MsgAcceptAuthority.
import { checked, defineModule, schema, storedItem, storedMap, type Context } from 'portcullis/sdk';

const SECOND = 1_000_000_000n;
// How long a proposal has to find its approvals, and again to be run once the lock has ended.
const WINDOW = 14n * 86_400n * SECOND;

const Rules = schema.object({
  members: schema.array(schema.address(), { min: 1, max: 50 }),
  threshold: schema.integer({ min: 1 }),
  lockSeconds: schema.bigint({ min: 1n, max: 90n * 86_400n }),
});
const Message = schema.object({
  typeUrl: schema.string(),
  value: schema.record(schema.string(), schema.unknown()), // its fields, so that members can read what they approve
});
const Motion = schema.object({
  title: schema.string({ min: 1, max: 200 }),
  messages: schema.array(Message, { min: 1, max: 16 }),
});
const Id = schema.object({ id: schema.integer({ min: 1 }) });

interface Proposal extends ReturnType<typeof Motion> {
  term: number;
  approvals: string[];
  /** Set only while it has enough approvals. */
  unlocksAt?: bigint;
  expiresAt: bigint;
}

const rules = storedItem<ReturnType<typeof Rules> & { term: number }>('rules');
const lastId = storedItem<number>('lastId');
const proposals = storedMap<Proposal>('proposals');

function setRules(ctx: Context, next: ReturnType<typeof Rules>): void {
  if (new Set(next.members).size < next.members.length) throw new Error('a member is listed twice');
  if (next.threshold > next.members.length) throw new Error('the threshold is more than the members');
  // A new term voids every open proposal, so that no former member's approval counts.
  rules.set(ctx, { ...next, term: (rules.get(ctx)?.term ?? 0) + 1 });
}

function requireMember(ctx: Context): void {
  if (!rules.get(ctx)!.members.includes(ctx.sender)) throw new Error('only a member may do that');
}

function openProposal(ctx: Context, id: number): Proposal {
  const proposal = proposals.get(ctx, `${id}`);
  if (proposal === undefined) throw new Error(`there is no proposal ${id}`);
  if (proposal.term !== rules.get(ctx)!.term) throw new Error('the rules have changed since it was proposed');
  if (ctx.block.time >= proposal.expiresAt) throw new Error('it has expired');
  return proposal;
}

/** The lock starts when the threshold is reached, and starts afresh if it is lost and reached again. */
function vote(ctx: Context, id: number, approves: boolean): void {
  requireMember(ctx);
  const { threshold, lockSeconds } = rules.get(ctx)!;
  const proposal = openProposal(ctx, id);
  proposal.approvals = proposal.approvals.filter((member) => member !== ctx.sender);
  if (approves) proposal.approvals.push(ctx.sender);
  if (proposal.approvals.length < threshold) delete proposal.unlocksAt;
  else if (proposal.unlocksAt === undefined) {
    proposal.unlocksAt = ctx.block.time + lockSeconds * SECOND;
    proposal.expiresAt = proposal.unlocksAt + WINDOW;
  }
  proposals.set(ctx, `${id}`, proposal);
  ctx.emit('vote', { id: `${id}`, member: ctx.sender, unlocks_at: `${proposal.unlocksAt ?? ''}` });
}

export default defineModule({
  // A treasury is filled by a bank send, and spent by a proposal.
  funds: 'none',

  init: checked(Rules, setRules),

  execute: {
    /** Counts as the proposer's approval, and gives the id. */
    propose: checked(Motion, (ctx, motion): number => {
      // A malformed message is refused now, and not after the lock.
      for (const message of motion.messages) ctx.codec.encodeMessage(message);
      const id = (lastId.get(ctx) ?? 0) + 1;
      lastId.set(ctx, id);
      const { term } = rules.get(ctx)!;
      proposals.set(ctx, `${id}`, { ...motion, term, approvals: [], expiresAt: ctx.block.time + WINDOW });
      vote(ctx, id, true);
      return id;
    }),
    approve: checked(Id, (ctx, { id }) => vote(ctx, id, true)),
    retract: checked(Id, (ctx, { id }) => vote(ctx, id, false)),

    /** Anyone may. If a message fails, so does the transaction, and the proposal stays open. */
    run: checked(Id, (ctx, { id }) => {
      const { admin } = ctx.moduleInfo(ctx.self.name)!;
      if (admin && admin !== ctx.self.address)
        throw new Error(`its admin, ${admin}, could get round the lock`);
      const { unlocksAt, messages } = openProposal(ctx, id);
      if (unlocksAt === undefined) throw new Error('it has too few approvals');
      if (ctx.block.time < unlocksAt) throw new Error('it is still locked');
      proposals.delete(ctx, `${id}`);
      // They run once this call has returned, so that they can call or upgrade the council itself.
      ctx.accounts.get().submitAfter(messages);
    }),

    setRules: checked(Rules, (ctx, next) => {
      if (ctx.sender !== ctx.self.address) throw new Error('only a proposal may change the rules');
      setRules(ctx, next);
    }),
  },

  query: {
    rules: (ctx) => rules.get(ctx)!,
    proposals: checked(schema.optional(schema.string()), (ctx, after) => proposals.page(ctx, { after })),
  },
});
