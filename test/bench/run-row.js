// Measures one row and sends the result to run.js. In a process of its own, no row warms or litters another's heap.
import { interleave, summarise } from './measure.js';
import { ROWS } from './rows.js';

const { name, ours: isAlone, rounds } = JSON.parse(process.argv[2]);

async function compare(row) {
  const sides = {};
  try {
    sides.ours = await row.ours();
    if (sides.ours === null) return { name: row.name, ratio: null };
    const theirs = isAlone ? null : await row.theirs();
    if (theirs !== null) sides.theirs = theirs;
    const times = await interleave(sides, { ...row, rounds: rounds ?? row.rounds });
    const spread = (side) =>
      times[side] && summarise(times[side].map((time) => time / (row.operations ?? 1)));
    const result = { name: row.name, ours: spread('ours'), theirs: spread('theirs') };
    return { ...result, ratio: theirs === null ? null : result.theirs.median / result.ours.median };
  } finally {
    for (const side of Object.values(sides)) await side?.close?.();
  }
}

async function compareParts(row) {
  const parts = [];
  for (const part of row.parts) parts.push(await compare(part));
  const product = parts.reduce((total, { ratio }) => total * ratio, 1);
  return { parts, ratio: parts.some(({ ratio }) => ratio === null) ? null : product ** (1 / parts.length) };
}

const row = ROWS.find((each) => each.name === name);
const result = await (row.report ? row.report() : row.parts ? compareParts(row) : compare(row));
process.send(result, () => process.disconnect());
