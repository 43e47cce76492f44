// The drawing of the selected community and its boundary. The layout comes with the data.
/* global byId, svg, clamp, counted, whole, showTooltip, hideTooltip, steppedTo, summary, HUES, nameShapes */
/* exported Drawing */

const LAYOUT_RADIUS = 500;
const DRAWING_MARGIN = 12;
const POINTER_REACH = 20;

/** Pairs of places in the drawing, the later one first; the earlier one is a member. */
function decodeLinks(links, count, members) {
  const bytes = atob(links);
  const pairs = [];
  let bit = 0;
  for (let node = 0; node < count; node++) {
    for (let member = 0; member < Math.min(node, members); member++, bit++) {
      if ((bytes.charCodeAt(bit >> 3) >> (bit & 7)) & 1) pairs.push([node, member]);
    }
  }
  return pairs;
}

/** Andrew's monotone chain. */
function convexHull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  const turnsLeft = (a, b, c) => (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
  const half = (ordered) => {
    const chain = [];
    for (const point of ordered) {
      while (chain.length >= 2 && !turnsLeft(chain.at(-2), chain.at(-1), point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half([...sorted].reverse())];
}

function dotShape({ x, y, radius, node, hue }) {
  const colour =
    hue === undefined
      ? { class: node.isMember ? "node" : "node outsider" }
      : { class: "node in-part", "--hue": hue };
  if (!node.isOutlier) return svg("circle", { ...colour, cx: x, cy: y, r: radius });
  const reach = radius + 2;
  const d = `M${x} ${y - reach}l${reach} ${reach} ${-reach} ${reach} ${-reach} ${-reach}z`;
  return svg("path", { ...colour, class: hue === undefined ? "node outlier" : colour.class, d });
}

class Drawing {
  #picture = byId("drawing");
  #highlight = svg("g");
  #community;
  #detail;
  #links = [];
  #strong = [];
  #dots = [];
  #focused = -1;

  constructor() {
    new ResizeObserver(() => this.#render()).observe(this.#picture);
    for (const type of ["pointermove", "pointerdown"]) {
      this.#picture.addEventListener(type, (event) => this.#inspect(this.#nearest(event)));
    }
    for (const type of ["pointerleave", "blur"])
      this.#picture.addEventListener(type, () => this.#inspect(-1));
    this.#picture.addEventListener("keydown", (event) => {
      const place = event.key === "Escape" ? -1 : steppedTo(event, this.#focused, this.#dots.length, 10);
      if (place !== undefined) this.#inspect(place);
    });
  }

  show(community, detail) {
    this.#community = community;
    this.#detail = detail;
    const { members, nodes, links, strong } = detail.drawing;
    this.#links = decodeLinks(links, nodes.length, members);
    this.#strong = decodeLinks(strong ?? links, members, members);
    this.#picture.parentElement.classList.toggle("has-parts", community.parts.length > 0);
    const sample =
      members < community.size
        ? `A core of ${whole(members)} of the ${whole(community.size)} members`
        : "All members";
    const outside = nodes.length - members;
    byId("drawing-note").textContent =
      outside > 0 ? `${sample} and ${whole(outside)} of their neighbours` : sample;
    this.#render();
  }

  /** Marks a listed node and its edges, if it is drawn; `undefined` marks none. */
  mark(node) {
    this.#focused = this.#dots.findIndex((dot) => dot.node === node);
    const dot = this.#dots[this.#focused];
    const edges = this.#links.filter((link) => link.includes(this.#focused));
    const halo = dot && svg("circle", { class: "halo", cx: dot.x, cy: dot.y, r: dot.radius + 3 });
    this.#highlight.replaceChildren(
      ...(dot ? [svg("path", { class: "edges focused", d: this.#path(edges) }), halo] : []),
    );
  }

  #render() {
    const { width, height } = this.#picture.getBoundingClientRect();
    if (!this.#detail || width === 0) return;
    const { drawing, nodes } = this.#detail;
    const scale = (value, extent) =>
      Math.round(extent / 2 + (value / LAYOUT_RADIUS) * (extent / 2 - DRAWING_MARGIN));
    const greatest = clamp((0.1 * height) / Math.sqrt(drawing.members), 4, 9);
    const mostInside = nodes.reduce((most, { inside }) => Math.max(most, inside), 1);
    this.#dots = drawing.nodes.map((listed, place) => {
      const node = nodes[listed];
      const radius = node.isMember ? greatest * (0.65 + 0.45 * Math.sqrt(node.inside / mostInside)) : 3.5;
      const part = this.#community.parts.indexOf(node.part);
      return {
        node,
        hue: part < summary.drawnParts ? HUES[part] : undefined,
        radius,
        x: scale(drawing.points[2 * place], width),
        y: scale(drawing.points[2 * place + 1], height),
      };
    });

    const members = this.#dots.slice(0, drawing.members);
    const hull = convexHull(members);
    const ranks = new Map(nodes.map((node, rank) => [node, rank]));
    members.sort((a, b) => ranks.get(a.node) - ranks.get(b.node));
    const inner = this.#links.filter(([node]) => node < drawing.members);
    const crossing = this.#links.filter(([node]) => node >= drawing.members);
    this.#picture.replaceChildren(
      svg("polygon", {
        class: "hull",
        "stroke-width": 0.09 * height,
        points: hull.map(({ x, y }) => `${x},${y}`).join(" "),
      }),
      this.#edges(crossing, "edges faint", 4),
      this.#edges(drawing.strong ? inner : [], "edges faint", 4),
      this.#edges(this.#strong, "edges", 8),
      this.#highlight,
      ...this.#dots.map(dotShape),
      ...nameShapes(members, { width, height }),
    );
    this.mark(undefined);
  }

  /** The more edges there are, the fainter and thinner each is. */
  #edges(links, style, ink) {
    const strength = ink / Math.sqrt(links.length + 1);
    const stroke = {
      "stroke-opacity": clamp(strength, 0.09, 0.6),
      "stroke-width": clamp(4 * strength, 0.5, 1),
    };
    return svg("path", { class: style, d: this.#path(links), ...stroke });
  }

  #path(links) {
    const at = (place) => `${this.#dots[place].x} ${this.#dots[place].y}`;
    return links.map(([a, b]) => `M${at(a)}L${at(b)}`).join("");
  }

  #nearest(event) {
    const { left, top } = this.#picture.getBoundingClientRect();
    const distances = this.#dots.map(({ x, y }) =>
      Math.hypot(left + x - event.clientX, top + y - event.clientY),
    );
    return distances.indexOf(Math.min(POINTER_REACH, ...distances));
  }

  #inspect(place) {
    const dot = this.#dots[place];
    if (place !== this.#focused) this.mark(dot?.node);
    if (!dot) {
      hideTooltip();
      return;
    }
    const { left, top } = this.#picture.getBoundingClientRect();
    showTooltip(this.#describe(dot.node), left + dot.x, top + dot.y);
  }

  #describe(node) {
    const role = (node.isMember ? "Member" : "Not a member") + (node.isOutlier ? ", outlier" : "");
    const differences = node.cells.flatMap((cell, column) => {
      const { attribute, value } = this.#community.shared[column];
      return cell === 1 ? [] : [`${attribute.name}: ${cell || (value ? "missing" : "no")}`];
    });
    return [
      node.name === node.id ? node.id : `${node.name} (${node.id})`,
      `${role} · ${whole(node.inside)} of ${counted(node.degree, "edge", "edges")} to members`,
      ...(node.part ? [`In part #${node.part.number}: ${node.part.label.join(" · ")}`] : []),
      ...differences,
    ];
  }
}
