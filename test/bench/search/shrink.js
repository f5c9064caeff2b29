// Takes out of a find whatever it does not need.
import { fingerprintOf, isWellFormed, PARTS, placesIn, replaced, textOf } from './syntax.js';

/** What might stand for a node: nothing, or one of its own pieces. */
function smallerThan(text, { node, role }) {
  const inner = node.type === 'BlockStatement' ? node : (node.block ?? node.body ?? node);
  const isWrapper = role === 'statement' && inner.type === 'BlockStatement';
  const pieces = role === 'expression' ? [node.left, node.right, ...(node.arguments ?? [])] : [];
  return [
    ...(role === 'statement' ? [''] : []),
    ...(isWrapper ? [textOf(text, inner).slice(1, -1).trim()] : []),
    ...pieces.filter((piece) => piece !== undefined).map((piece) => textOf(text, piece)),
  ];
}

/** Every way to make one cut, the largest first. Runs of statements go by halves, for a step that was unrolled. */
function cutsOf(candidate) {
  const cuts = PARTS.flatMap((part) => {
    const text = candidate[part];
    const places = placesIn(text);
    const halves = [...new Set(places.map(({ parent }) => parent.body))]
      .filter((list) => list?.length > 3)
      .map((list) => ({ part, start: list[list.length >> 1].start, end: list.at(-1).end, rest: '' }));
    const single = places.flatMap((place) =>
      smallerThan(text, place).map((rest) => ({ part, start: place.node.start, end: place.node.end, rest })),
    );
    return [...halves, ...single];
  });
  const savedBy = ({ start, end, rest }) => end - start - rest.length;
  return cuts.sort((left, right) => savedBy(right) - savedBy(left));
}

/** Cuts for as long as `isStillSlow` holds of the result, and until `shouldStop`. */
export async function shrink(candidate, isStillSlow, shouldStop) {
  const refused = new Set();
  let smallest = candidate;
  for (let cuts = cutsOf(smallest); cuts.length > 0 && !shouldStop();) {
    const { part, rest, ...range } = cuts.shift();
    const smaller = { ...smallest, [part]: replaced(smallest[part], range, rest).trim() };
    const key = fingerprintOf(smaller);
    if (refused.has(key) || !isWellFormed(smaller)) continue;
    if (await isStillSlow(smaller)) cuts = cutsOf((smallest = smaller));
    else refused.add(key);
  }
  return smallest;
}
