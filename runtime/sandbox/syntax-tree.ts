// What the passes over a bundle share: its tree with its scopes, and edits to its text.
import type { AnyNode, Program } from 'acorn';
import { analyze, type Scope, type ScopeManager } from 'eslint-scope';
import { parse } from './jit/compiler/parse.ts';

export interface Tree {
  readonly program: Program;
  /** Every node, after its parent. */
  readonly parents: ReadonlyMap<AnyNode, AnyNode>;
  readonly scopes: ScopeManager;
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Throws a Refusal if the code is malformed, or nested too deeply. */
export function readTree(code: string): Tree {
  const program = parse(code);
  const parents = new Map<AnyNode, AnyNode>([[program, program]]);
  for (const node of parents.keys()) {
    for (const child of Object.values(node).flat() as (AnyNode | null)[])
      if (typeof child?.type === 'string') parents.set(child, node);
    node.range = [node.start, node.end];
  }
  // No engine has `eval`, so every name can be resolved.
  const scopes = analyze(program as never, { ecmaVersion: 2024, sourceType: 'module', ignoreEval: true });
  return { program, parents, scopes };
}

export function topLevelOf({ scopes, program }: Tree): Scope {
  return scopes.acquire(program as never, true) as Scope;
}

/** Takes out all but the line ends. */
export function blank(code: string, { start, end }: Omit<Edit, 'text'>): Edit {
  return { start, end, text: code.slice(start, end).replace(/[^\n]/g, '') };
}

/** The edits must not overlap. An insertion goes before what replaces the text after it. */
export function applyEdits(code: string, edits: readonly Edit[]): string {
  let result = '';
  let at = 0;
  for (const { start, end, text } of edits.toSorted(
    (one, other) => one.start - other.start || one.end - other.end,
  )) {
    result += code.slice(at, start) + text;
    at = end;
  }
  return result + code.slice(at);
}
