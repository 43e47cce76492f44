// Measuring text, and fitting the overview's captions to their circles.
/* global svg, clamp, shorten, counted, centralNames */
/* exported textWidth, collide, captionShapes */

const CAPTION = {
  most: 220,
  leastRadius: 7,
  sizes: [9.5, 17],
  lineHeight: 1.15,
  /** By how many pixels a first line may be wider than its circle. */
  overhang: 26,
  /** A line is cut only if this many characters remain. */
  leastChars: 10,
  /** A caption on a rim takes further values up to this many radii or pixels, whichever is more. */
  rim: { radii: 1.3, pixels: 190 },
};

/** A range with its attribute, which says nothing if it is cut. */
const RANGE = /^(.+) (-?\d\S* to -?\d\S*)$/;

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size, weight = 400) {
  ruler.font = `${weight} 100px system-ui, sans-serif`;
  return (ruler.measureText(text).width * size) / 100;
}

/** Whether two boxes overlap. Each has its middle, `x` and `y`, and a `width` and `height`. */
const collide = (a, b) =>
  2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

/** The line, cut to fit the room; `undefined` if too little of it would be left, or part of a number. */
function clipped(line, room) {
  for (let chars = [...line.text].length; ; chars--) {
    const text = shorten(line.text, chars);
    if (textWidth(text, line.size, line.weight) <= room) return { ...line, text };
    if (chars <= CAPTION.leastChars || line.isRange) return undefined;
  }
}

/** The line as it is if it fits the room, else in two: before a range, or near the middle of words. */
function wrapped(line, room) {
  const { text, size, weight } = line;
  const spaces = [...text.matchAll(/ /g)].map(({ index }) => index);
  if (spaces.length === 0 || textWidth(text, size, weight) <= room) return [line];
  const [, attribute, range] = RANGE.exec(text) ?? [];
  if (range) {
    const name = { text: attribute, size, weight: 400 };
    return [clipped(name, room) ?? name, { ...line, text: range }];
  }
  const [at] = spaces.sort((a, b) => Math.abs(2 * a - text.length) - Math.abs(2 * b - text.length));
  return [text.slice(0, at), text.slice(at + 1)].map((half) => ({ ...line, text: half }));
}

/** A community's own words are bold, and the member that stands in for them is not. */
function leadLine(community, text, size) {
  const isMember = community.label.length === 0;
  return { text, size, weight: isMember ? 400 : 600, isMember, isRange: !isMember && RANGE.test(text) };
}

/** Lists of lines, longest first: the first value, cut if need be, then the others and the size if they fit. */
function innerLines({ community, radius }, label, room) {
  const natural = clamp(radius / 3.6, ...CAPTION.sizes);
  const fitting = (1.8 * radius) / textWidth(RANGE.exec(label[0])?.[2] ?? label[0], 1, 600);
  const size = clamp(fitting, Math.max(CAPTION.sizes[0], 0.7 * natural), natural);
  const lesser = { size: Math.max(CAPTION.sizes[0], 0.85 * size), weight: 400 };
  const rows = clamp(Math.floor((1.6 * radius) / (lesser.size * CAPTION.lineHeight)), 1, 5);
  const first = leadLine(community, label[0], size);
  const mayWrap = rows > 1 && (first.isMember || first.isRange || /[a-z]$/i.test(first.text));
  const halves = mayWrap ? wrapped(first, 1.9 * radius) : [first];
  const lead = halves.map((line) => clipped(line, room));
  if (lead.includes(undefined)) return [];
  const fits = (text) => textWidth(text, lesser.size) <= 1.6 * radius + 12;
  const rest = label
    .slice(1)
    .filter(fits)
    .map((text) => ({ ...lesser, text }));
  const count = counted(community.size, "node", "nodes");
  if (lead.length + rest.length < rows - 1 && fits(count))
    rest.push({ ...lesser, text: count, isCount: true });
  rest.splice(rows - lead.length);
  return [...rest, undefined].map((_, left) => [...lead, ...rest.slice(0, rest.length - left)]);
}

/** The captions to try for a circle, best first. One that shows parts wears its caption on its rim. */
function candidates(circle, label) {
  const { community, x, y, radius, showsParts } = circle;
  const room = 2 * radius + CAPTION.overhang / (1 + community.depth);
  if (showsParts) {
    const size = clamp(radius / 5, CAPTION.sizes[0] + 1, CAPTION.sizes[1] - 2 * community.depth - 1);
    const headings = label.map((_, left) =>
      leadLine(community, label.slice(0, label.length - left).join(" · "), size),
    );
    const span = Math.min(room, Math.max(CAPTION.rim.radii * radius, CAPTION.rim.pixels));
    const heading = headings.find(({ text }) => textWidth(text, size, 600) <= span) ?? headings.at(-1);
    const lines = (heading.isRange ? wrapped(heading, room) : [heading]).map((line) => clipped(line, room));
    return lines.includes(undefined) ? [] : [{ x, y: y - 0.87 * radius, lines }];
  }
  return innerLines(circle, label, room).map((lines) => ({ x, y, lines }));
}

/** Captions for the circles, in their order, wherever they hide no other. */
function captionShapes(circles) {
  const taken = [];
  const captioned = circles.filter(({ radius }) => radius >= CAPTION.leastRadius).slice(0, CAPTION.most);
  return captioned.flatMap((circle) => {
    const { label } = circle.community;
    // If the first value has no room, a later one says more than none.
    const labels =
      label.length > 0 ? label.map((_, first) => label.slice(first)) : [[centralNames(circle.community, 1)]];
    const captions = labels.flatMap((words) => candidates(circle, words));
    const boxes = captions.map((caption) => ({
      ...caption,
      width: Math.max(...caption.lines.map(({ text, size, weight }) => textWidth(text, size, weight))) + 3,
      height: caption.lines.reduce((sum, { size }) => sum + size * CAPTION.lineHeight, 0),
    }));
    const box = boxes.find((one) => !taken.some((other) => collide(one, other)));
    if (!box) return [];
    taken.push(box);
    let bottom = box.y - box.height / 2;
    return box.lines.map(({ text, size, weight, isCount, isMember }) => {
      bottom += size * CAPTION.lineHeight;
      const font = {
        "font-size": size.toFixed(1),
        "font-weight": weight,
        "font-style": isMember && "italic",
      };
      const style = { class: isCount ? "caption count" : "caption", "--hue": circle.community.hue };
      return svg(
        "text",
        { x: box.x, y: bottom - 0.25 * size, ...font, ...style, "--depth": circle.community.depth },
        text,
      );
    });
  });
}
