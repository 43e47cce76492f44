// The names of members in a community's drawing.
/* global svg, clamp, shorten, textWidth, collide */
/* exported nameShapes */

/** The `always` most central members are named whatever dots that hides, and others where there is room. */
const NAME = { always: 8, most: 28, chars: 28, size: 11, height: 13, farthest: 12 };

/** Places for a name: above, below and beside its dot, and then `steps` lines farther up and down. */
function placesAround({ x, y, radius }, size, steps, frame) {
  const [aside, above] = [radius + size.width / 2 + 1, radius + size.height / 2 + 1];
  const offsets = [
    [0, -above],
    [0, above],
    [aside, 0],
    [-aside, 0],
  ];
  for (let step = 1; step <= steps; step++) {
    const far = above + step * size.height;
    offsets.push(
      ...[0, aside, -aside].flatMap((right) => [
        [right, -far],
        [right, far],
      ]),
    );
  }
  return offsets.map(([right, down], rank) => ({
    ...size,
    x: clamp(x + right, size.width / 2, frame.width - size.width / 2),
    y: clamp(y + down, size.height / 2, frame.height - size.height / 2),
    isFar: rank >= 4,
  }));
}

/** `dots` are the members', most central first. */
function nameShapes(dots, frame) {
  const dotBoxes = dots.map(({ x, y, radius }) => ({ x, y, width: 2 * radius - 2, height: 2 * radius - 2 }));
  // No name may hide the dot of another that is always named.
  const taken = dotBoxes.slice(0, NAME.always);
  const isClearOf = (boxes) => (place) => !boxes.some((box) => collide(place, box));
  // Each part's most central member goes before any part's second.
  const leaders = dots.filter((dot) => dot === dots.find(({ node }) => node.part === dot.node.part));
  const named = new Set([...dots.slice(0, NAME.always), ...leaders, ...dots.slice(0, NAME.most)]);
  return [...named].flatMap((dot, rank) => {
    const isCentral = rank < NAME.always;
    const text = shorten(dot.node.name, NAME.chars);
    const size = { width: textWidth(text, NAME.size, isCentral ? 600 : 400) + 4, height: NAME.height };
    const free = placesAround(dot, size, isCentral ? NAME.farthest : 0, frame).filter(isClearOf(taken));
    const clear = free.find((place) => !place.isFar && isClearOf(dotBoxes)(place));
    const place = clear ?? (isCentral || leaders.includes(dot) ? free[0] : undefined);
    if (!place) return [];
    taken.push(place);
    const end = [
      clamp(dot.x, place.x - size.width / 2, place.x + size.width / 2),
      place.y + Math.sign(dot.y - place.y) * 5,
    ];
    return [
      isCentral && svg("circle", { class: "leader", cx: dot.x, cy: dot.y, r: dot.radius + 0.5 }),
      place.isFar && svg("path", { class: "leader", d: `M${dot.x} ${dot.y}L${end}` }),
      svg("text", { class: isCentral ? "label central" : "label", x: place.x, y: place.y + 4 }, text),
    ].filter(Boolean);
  });
}
