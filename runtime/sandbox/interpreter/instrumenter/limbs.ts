// The inner loops of a bigint's product and quotient take one limb at a time. The meter's payment and mark in each pass
// cost as much as the arithmetic, so a loop that takes four goes in front of each, and leaves it the rest.
import { advance, code } from '../wasm/assemble.ts';
import { rewrite, type Instruction, type Routine } from '../wasm/module.ts';
import type { Known } from './quickjs.ts';

const OFFSETS = [0, 4, 8, 12];

/** The locals of a loop that adds `source` times `factor` to `target`, or takes it away. */
type Locals = Record<'count' | 'target' | 'source' | 'factor' | 'carry' | 'sum', number>;

function unroll({ block }: Routine, locals: Locals, isSubtracted: boolean): void {
  const { count, target, source, factor, carry, sum } = locals;
  // Between steps, `sum` holds the carry or the borrow.
  const step = (offset: number): Instruction[] => code`
    local.get ${target} local.get ${target} i64.load32_u ${offset}
    local.get ${source} i64.load32_u ${offset} local.get ${factor} i64.mul ${{ name: isSubtracted ? 'i64.sub' : 'i64.add' }}
    local.get ${sum} ${{ name: isSubtracted ? 'i64.sub' : 'i64.add' }} local.tee ${sum} i64.store32 ${offset}
    ${
      isSubtracted
        ? code`i32.const 0 local.get ${sum} i64.const 32 i64.shr_u i32.wrap_i64 i32.sub i64.extend_i32_u`
        : code`local.get ${sum} i64.const 32 i64.shr_u`
    } local.set ${sum}`;
  const isInnerLoop = ({ name, body }: Instruction): boolean =>
    name === 'loop' &&
    body?.[0]?.value === count &&
    (body[1]?.body ?? []).some((each) => each.name === 'local.tee' && each.value === sum);
  rewrite(block, (instruction) =>
    isInnerLoop(instruction)
      ? code`
        local.get ${carry} i64.extend_i32_u local.set ${sum}
        loop $fours
          local.get ${count} i32.const ${OFFSETS.length} i32.ge_u
          if
            ${OFFSETS.flatMap(step)}
            ${advance(count, -OFFSETS.length)} ${advance(target, 4 * OFFSETS.length)} ${advance(source, 4 * OFFSETS.length)}
            br $fours
          end
        end
        local.get ${sum} i32.wrap_i64 local.set ${carry}
        ${instruction}`
      : undefined,
  );
}

export function unrollLimbs({ js_bigint_mul, js_bigint_divrem }: Known): void {
  unroll(js_bigint_mul, { count: 9, target: 3, source: 10, factor: 17, carry: 8, sum: 18 }, false);
  unroll(js_bigint_divrem, { count: 7, target: 5, source: 4, factor: 27, carry: 6, sum: 28 }, true);
}
