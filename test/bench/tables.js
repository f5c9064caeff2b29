// The benchmark's output.
const WIDTHS = [28, 30, 30, 23, 8, 8];

const figure = (value) =>
  typeof value === 'number' ? value.toLocaleString('en', { maximumSignificantDigits: 3 }) : (value ?? '');
const spread = ({ median, low, high }) => `${figure(median)} (${figure(low)} to ${figure(high)})`;
const verdict = (isMet) => (isMet ? 'met' : 'MISSED');
const line = (cells, widths) =>
  cells
    .map((cell, column) => `${cell} `.padEnd(widths[column] ?? 0))
    .join('')
    .trimEnd();

export const COMPARISON_HEADING = line(['', 'Portcullis, µs', 'Peer, µs', 'Peer', 'Ratio', 'Target'], WIDTHS);

/** `noPeer` stands where the time of a peer that did not run would. */
export function formatComparison({ name, peer = '', target }, { ours, theirs, ratio, parts = [] }, noPeer) {
  const times = [ours ? spread(ours) : '', ratio === null ? noPeer : theirs ? spread(theirs) : ''];
  const judged = target === undefined || ratio === null ? '' : verdict(ratio >= target);
  return [
    line([name, ...times, peer, figure(ratio), figure(target), judged], WIDTHS),
    ...parts.map((part) => formatComparison({ name: `  ${part.name}` }, part, noPeer)),
  ].join('\n');
}

export function formatReport({ name }, { title, table, met }) {
  const columns = [...new Set(Object.values(table).flatMap(Object.keys))];
  const lines = [
    ['', ...columns],
    ...Object.entries(table).map(([label, cells]) => [
      label,
      ...columns.map((column) => figure(cells[column])),
    ]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)) + 3);
  const heading = `${name}: ${title}${met === undefined ? '' : ` (${verdict(met)})`}`;
  return ['', heading, ...lines.map((cells) => line(cells, widths))].join('\n');
}
