// The embedded result, and searching and sorting it. The Rust modules in src/html describe the data.
/* global byId, whole */
/* exported summary, communities, topLevel, ties, HUES, orders, ancestorsOf, centralNames, briefly, detailOf,
   search */

const summary = JSON.parse(byId("summary").textContent);
/** Two for each community: its nodes' names, then its detail. Each is parsed when it is needed. */
const detailLines = byId("details").textContent.split("\n");

const communities = summary.communities.map((entry, index) => {
  const shared = entry.shared.map(([place, value, share, inside, overall]) => {
    const attribute = summary.attributes[place];
    const phrase = value ? `${attribute.name} ${value}` : attribute.name;
    return { attribute, value, phrase, share, inside, overall };
  });
  const name = shared.map(({ phrase }) => phrase).join(" · ");
  return { ...entry, number: index + 1, shared, name, searchable: name.toLowerCase(), parts: [], ties: [] };
});

/** Angles on the OKLCH colour wheel. */
const HUES = [258, 150, 350, 85, 305, 200, 28, 120];

const topLevel = [];
for (const community of communities) {
  const parent = (community.parent = communities[community.parent]);
  community.depth = parent ? parent.depth + 1 : 0;
  community.hue = HUES[community.colour];
  (parent?.parts ?? topLevel).push(community);
}

/** Strongest first, as are each community's own. */
const ties = summary.ties
  .map(([a, b, edges, strength]) => ({ ends: [communities[a], communities[b]], edges, strength }))
  .sort((a, b) => b.strength - a.strength);
for (const { ends, edges } of ties) {
  ends.forEach((end, side) => end.ties.push({ other: ends[1 - side], edges }));
}

/** From the top level down. */
const ancestorsOf = ({ parent }) => (parent ? [...ancestorsOf(parent), parent] : []);

const collator = new Intl.Collator("en", { numeric: true });
const greatestFirst = (label, measure, format) => ({
  label,
  compare: (a, b) => measure(b) - measure(a),
  caption: (community) => format(measure(community)),
});

/** The ways to sort. The first is the order of the communities' numbers. */
const orders = [
  communities[0]?.evidence !== null && greatestFirst("Evidence", (one) => one.evidence, whole),
  greatestFirst(
    "Fitness",
    (one) => one.fitness,
    (fitness) => fitness.toFixed(3),
  ),
  greatestFirst("Size", (one) => one.size, whole),
  greatestFirst("Attributes", (one) => one.shared.length, whole),
  greatestFirst("Outliers", (one) => one.outliers, whole),
  { label: "Values", compare: (a, b) => collator.compare(a.name, b.name), caption: () => "" },
].filter(Boolean);
orders[0].compare = (a, b) => a.number - b.number;

function namesOf(community) {
  community.names ??= JSON.parse(detailLines[2 * community.number - 2]);
  return community.names;
}

/** Its most central members, which are listed first. */
function centralNames(community, count) {
  const { ids, labels, members } = namesOf(community);
  return ids
    .slice(0, Math.min(count, members))
    .map((id, place) => labels[place] || id)
    .join(", ");
}

/** Its first values or, if it shares nothing, its most central member. */
const briefly = (community, count) =>
  community.label.slice(0, count).join(" · ") || `around ${centralNames(community, 1)}`;

/** A community's detail, with its listed nodes as objects. */
function detailOf(community) {
  const { ids, labels, members } = namesOf(community);
  const detail = JSON.parse(detailLines[2 * community.number - 1]);
  const outliers = new Set(detail.outliers);
  const nodes = ids.map((id, place) => ({
    id,
    name: labels[place] || id,
    searchable: searchableName(id, labels[place]),
    isMember: place < members,
    isOutlier: outliers.has(place),
    inside: detail.inside[place],
    weight: detail.weights?.[place],
    part: community.parts[detail.parts[place] - 1],
    degree: detail.degrees[place],
    cells: detail.cells.map((column) => column[place]),
  }));
  return { ...detail, nodes };
}

function searchableName(id, label) {
  return (label ? `${id} ${label}` : id).toLowerCase();
}

/** Numbers match only whole, so that 16 finds neither 169 nor 0.16. */
function patternFor(text) {
  const before = /^\d/.test(text) ? "(?<![\\d.])" : "";
  const after = /\d$/.test(text) ? "(?!\\.?\\d)" : "";
  return new RegExp(before + text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") + after);
}

function matcherFor(words) {
  const patterns = words.map(patternFor);
  return (searchable) => patterns.every((pattern) => pattern.test(searchable));
}

/** A word as the embedded JSON spells it. */
const asEmbedded = (word) => JSON.stringify(word).slice(1, -1).replaceAll("<", "\\u003c");

/** The name of a member that has all the words. A look at the unparsed names rules most communities out. */
function findMember(community, hasWords, hasEmbeddedWords) {
  community.embeddedNames ??= detailLines[2 * community.number - 2].toLowerCase();
  if (!hasEmbeddedWords(community.embeddedNames)) return undefined;
  const { ids, labels, members } = namesOf(community);
  const place = ids.findIndex((id, index) => index < members && hasWords(searchableName(id, labels[index])));
  return place < 0 ? undefined : labels[place] || ids[place];
}

/**
 * `hits` maps the candidates whose values or members match the text to such a member's name, if any.
 * `isWanted` tells the nodes that match.
 */
function search(candidates, text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return { hits: new Map(candidates.map((one) => [one])), isWanted: () => false };

  const [hasWords, hasEmbeddedWords] = [words, words.map(asEmbedded)].map(matcherFor);
  // "major 56" should not also find "major 3 · dorm 56", unless nothing has the very phrase.
  const hasPhrase = matcherFor([words.join(" ")]);
  const matches = candidates.some((community) => hasPhrase(community.searchable)) ? hasPhrase : hasWords;

  const hits = candidates.flatMap((community) => {
    if (matches(community.searchable) || words[0] === `#${community.number}`) return [[community]];
    const member = findMember(community, hasWords, hasEmbeddedWords);
    return member === undefined ? [] : [[community, member]];
  });
  return { hits: new Map(hits), isWanted: (node) => hasWords(node.searchable) };
}
