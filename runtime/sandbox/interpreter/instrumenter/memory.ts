// Marks each page that is written to, so that the kernel can put back just those. Charges copies and fills by length, and
// leaves growth to the kernel. Whatever QuickJS does, by design or by a bug, it cannot write without leaving a mark.
import { Globals, MARKS, MEMORY, WASM_PAGE } from '../layout.ts';
import { addImport, addRoutine, code } from '../wasm/assemble.ts';
import {
  addLocal,
  rewrite,
  type Instruction,
  type Routine,
  type ValueType,
  type WasmModule,
} from '../wasm/module.ts';
import { testFuel } from './gas.ts';
import { storesOnMarkedPages } from './repeated-marks.ts';
import { BULK_FUEL, BYTE_FUEL } from './weights.ts';

const { pageShift, overhang } = MARKS;
const WIDEST_STORE = 8;
/** Marks are looked at this many at a time. */
const GROUP = 64;

const mark = (address: Instruction[]): Instruction[] =>
  code`${address} i32.const ${pageShift} i32.shr_u i32.const 1 i32.store8 @1 0`;

/** Comes before the counting of gas and depth, so that these calls are counted like any other. */
export function leaveGrowthToKernel(module: WasmModule): void {
  const imports: Record<string, Routine> = {
    'memory.size': addImport(module, 'heapPages', '-> i32'),
    'memory.grow': addImport(module, 'growHeap', 'i32 -> i32'),
  };
  for (const { block } of module.routines)
    rewrite(block, ({ name }) =>
      Object.hasOwn(imports, name) ? code`call ${imports[name] as Routine}` : undefined,
    );
}

/** Its parameters are an address, a source or a byte, and a length. */
function addBulkOperation(module: WasmModule, name: string, byteFuel: number): Routine {
  const { fuel } = Globals;
  const write = (): Instruction[] => code`
    global.get ${fuel}
    local.get 2 i64.extend_i32_u i64.const ${byteFuel} i64.mul i64.const ${BULK_FUEL} i64.add
    i64.sub global.set ${fuel} ${testFuel()}
    local.get 0 local.get 1 local.get 2 ${{ name }}
    local.get 0 local.get 2 i32.add local.set 2
    ${mark(code`local.get 2`)}
    loop $pages
      ${mark(code`local.get 0`)}
      local.get 0 i32.const ${1 << pageShift} i32.add local.tee 0 local.get 2 i32.lt_u br_if $pages
    end`;
  return addRoutine(module, 'i32 i32 i32 ->', write);
}

const marksBase = ({ value }: Instruction): boolean => (value as number) + WIDEST_STORE <= overhang;

function markStores(routine: Routine, bulk: ReadonlyMap<string, Routine>): void {
  const onMarkedPages = storesOnMarkedPages(routine, marksBase);
  const spare: Partial<Record<ValueType | 'address', number>> = {};
  rewrite(routine.block, (instruction) => {
    const { name } = instruction;
    if (bulk.has(name)) return code`call ${bulk.get(name) as Routine}`;
    if (!name.includes('.store') || onMarkedPages.has(instruction)) return undefined;
    const type = name.slice(0, 3) as ValueType;
    const value = (spare[type] ??= addLocal(routine, type));
    const address = (spare.address ??= addLocal(routine, 'i32'));
    const added = marksBase(instruction) ? [] : code`i32.const ${instruction.value as number} i32.add`;
    return code`
      local.set ${value} local.tee ${address} ${mark(added)}
      local.get ${address} local.get ${value} ${instruction}`;
  });
}

/**
 * `restore(copyEnd, heapEnd)` puts every marked page back and clears its mark, and gives their number. Memory from `copyEnd`
 * on was all zeros. It is for the kernel, which charges for it.
 */
function addRestorer(module: WasmModule): Routine {
  const [copyEnd, heapEnd, page, count, address] = [0, 1, 2, 3, 4];
  const { strays } = Globals;
  const length = (1 << pageShift) + overhang;
  const pages = MEMORY.end >> pageShift;
  const group = Array.from(
    { length: GROUP / 8 },
    (_, word) => code`local.get ${page} i64.load @1 ${8 * word} i64.or`,
  );
  const write = (): Instruction[] => code`
    loop $groups
      i64.const 0 ${group.flat()} i64.eqz
      if
        local.get ${page} i32.const ${GROUP} i32.add local.set ${page}
      else
        loop $pages
          local.get ${page} i32.load8_u @1 0
          if
            local.get ${page} i32.const 0 i32.store8 @1 0
            local.get ${count} i32.const 1 i32.add local.set ${count}
            local.get ${page} i32.const ${pageShift} i32.shl local.tee ${address} local.get ${copyEnd} i32.lt_u
            if
              local.get ${address} local.get ${address} i32.const ${MARKS.copy} i32.add i32.const ${length}
              memory.copy @0 @1
            else
              local.get ${address} i32.const 0
              i32.const ${1 << pageShift} i32.const ${length} local.get ${page} i32.const ${pages - 1} i32.eq select
              memory.fill
              local.get ${address} local.get ${heapEnd} i32.gt_u local.get ${address} i32.const ${MEMORY.heapEnd} i32.lt_u i32.and
              global.get ${strays} i32.add global.set ${strays}
            end
          end
          local.get ${page} i32.const 1 i32.add local.tee ${page} i32.const ${GROUP - 1} i32.and br_if $pages
        end
      end
      local.get ${page} i32.const ${pages} i32.lt_u br_if $groups
    end
    local.get ${count}`;
  return addRoutine(module, 'i32 i32 -> i32', write, ['i32', 'i32', 'i32']);
}

export function markWrites(module: WasmModule): void {
  const own = [...module.routines];
  const bulk = new Map(
    Object.entries(BYTE_FUEL).map(([name, fuel]) => [name, addBulkOperation(module, name, fuel)]),
  );
  for (const routine of own) markStores(routine, bulk);
  module.exports.set('restore', addRestorer(module));
  module.memories = [MEMORY.end / WASM_PAGE, (MARKS.copy + MEMORY.heapEnd) / WASM_PAGE + 1];
}
