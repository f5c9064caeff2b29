// The rules of docs/authors/capabilities.md, written as plainly as possible: no store, no indexes, no clean-up.

class Refusal extends Error {}
const refuse = (code) => {
  throw new Refusal(code);
};

export class ReferenceModel {
  state = { capabilities: [], claims: [] };
  now = 0n;

  /** Runs a transaction. Undefined if it failed as a whole. */
  transact(module, steps) {
    return this.#atomically(() => this.#call([module], [], steps))?.outcomes;
  }

  holdings() {
    return this.state.claims.map(({ module, name, id }) => `${module} ${name} ${this.#isLive(id)}`).sort();
  }

  #atomically(work) {
    const before = structuredClone(this.state);
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.state = before;
      this.lastCode = error.message;
      return undefined;
    }
  }

  #lineage(id) {
    const capability = this.state.capabilities[id];
    return capability.parent === undefined ? [capability] : [capability, ...this.#lineage(capability.parent)];
  }

  #isLive(id) {
    const isDead = ({ deleted, revoked, uses, expires }) =>
      deleted || revoked || uses === 0 || this.now >= expires;
    return !this.#lineage(id).some(isDead);
  }

  #require(id, right) {
    if (!this.#isLive(id)) refuse('REVOKED');
    if (right !== undefined && !this.state.capabilities[id].rights.includes(right)) refuse('NOT_PERMITTED');
  }

  #find(module, name) {
    return this.state.claims.find((claim) => claim.module === module && claim.name === name);
  }

  #pass(ids, from, to) {
    for (const id of ids) {
      const whole = this.#lineage(id);
      const gone = whole.findIndex((capability) => capability.deleted);
      const lineage = gone < 0 ? whole : whole.slice(0, gone);
      const firstOfOthers = lineage.findIndex((capability) => capability.issuer !== from);
      const ownPart = firstOfOthers < 0 ? lineage : lineage.slice(0, firstOfOthers + 1);
      const mayPass = ownPart.some(({ rights }) => rights.includes('pass'));
      if (lineage.length > 0 && !mayPass && !lineage.some(({ issuer }) => issuer === to))
        refuse('NOT_PERMITTED');
    }
    return ids;
  }

  #add(fields) {
    return this.state.capabilities.push({ uses: Infinity, expires: Infinity, ...fields }) - 1;
  }

  #call(stack, given, steps) {
    const held = [...given];
    const outcomes = steps.map((step) => {
      if (step.do === 'fail') refuse('MODULE_ERROR');
      if ('slot' in step && held.length === 0) return 'skipped';
      const done = this.#atomically(() => ({
        outcome: this.#step(stack, held, held.at(-1 - (step.slot % held.length)), step),
      }));
      return done === undefined ? this.lastCode : (done.outcome ?? 'ok');
    });
    return { outcomes, held };
  }

  #step(stack, held, id, step) {
    const module = stack.at(-1);
    const { capabilities, claims } = this.state;
    const named = this.#find(module, step.name);
    const isRevoker = capabilities[id]?.target !== undefined;
    switch (step.do) {
      case 'create':
        if (named) refuse('ALREADY_EXISTS');
        held.push(this.#add({ issuer: module, rights: ['read', 'write', 'keep', 'pass'] }));
        return void claims.push({ module, name: step.name, id: held.at(-1) });
      case 'get':
        return named ? void held.push(named.id) : 'absent';
      case 'claim':
        this.#require(id, 'keep');
        if (named || claims.some((claim) => claim.module === module && claim.id === id))
          refuse('ALREADY_EXISTS');
        return void claims.push({ module, name: step.name, id });
      case 'release': {
        if (!named) refuse('NOT_FOUND');
        claims.splice(claims.indexOf(named), 1);
        const capability = capabilities[named.id];
        if (capability.target === undefined)
          capability.deleted ||= !claims.some((claim) => claim.id === named.id);
        return undefined;
      }
      case 'attenuate': {
        if (isRevoker) return 'skipped';
        const rights = step.rights ?? capabilities[id].rights;
        this.#require(id);
        for (const right of rights) this.#require(id, right);
        const expires = step.lifetime === undefined ? Infinity : this.now + step.lifetime;
        const child = this.#add({ parent: id, issuer: module, rights, uses: step.uses ?? Infinity, expires });
        return void held.push(this.#add({ target: child, rights: ['keep', 'pass'] }), child);
      }
      case 'use':
        if (isRevoker) return void (capabilities[capabilities[id].target].revoked = true);
        this.#require(id, step.right);
        return this.#lineage(id).forEach((capability) => capability.uses--);
      case 'authenticate':
        return named?.id === id && this.#isLive(id);
      case 'call': {
        const given = this.#pass(step.count === 0 ? [] : held.slice(-step.count), module, step.to);
        if (stack.includes(step.to)) refuse('REENTRY');
        const result = this.#call([...stack, step.to], given, step.steps);
        if (step.takeBack) held.push(...this.#pass(result.held.slice(-1), step.to, module));
        return result.outcomes;
      }
    }
    throw new Error(`unknown step ${step.do}`);
  }
}
