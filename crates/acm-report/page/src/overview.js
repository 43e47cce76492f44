// The overview: every community as a circle, with its parts inside. The layout comes with the data.
/* global byId, svg, clamp, counted, showTooltip, hideTooltip, steppedTo, communities, topLevel, ties,
   centralNames, captionShapes */
/* exported Overview */

const MAP_MARGIN = 14;
/** More circles than this are specks; zooming in brings the others. */
const MOST_CIRCLES = 6000;
/** More lines than this on one level are a grey sheet; the strongest are kept. */
const MOST_TIES = 1000;
/** In pixels: the smallest circle, the smallest to show its parts, and the largest before zooming. */
const RADIUS = { least: 1.2, withParts: 12, greatest: 400 };
const ZOOM = { step: 1.6, greatest: 200, perWheelPixel: 0.005 };
/** In pixels. A tie is thinner if an end's radius is below `fullRadius`, or if there are more than `few`. */
const TIE = { widths: [1, 5.5], fullRadius: 28, few: 60, step: 0.25 };
const DRAG_PIXELS = 4;

class Overview {
  #picture = byId("map");
  #highlight = svg("g");
  /** The middle and extent of all circles, in the layout's units. */
  #bounds;
  #view;
  /** Those in view, parents before parts, in pixels. */
  #circles = [];
  #matches;
  #pointed;
  #dragged = 0;

  constructor(choose) {
    const [across, down] = [0, 1].map((axis) => {
      const low = topLevel.reduce((least, { circle }) => Math.min(least, circle[axis] - circle[2]), Infinity);
      const high = topLevel.reduce((most, { circle }) => Math.max(most, circle[axis] + circle[2]), -Infinity);
      return { middle: (low + high) / 2, extent: high - low };
    });
    this.#bounds = { x: across.middle, y: down.middle, width: across.extent, height: down.extent };
    this.#view = { x: across.middle, y: down.middle, zoom: 1 };

    const on = (type, listener, options) => this.#picture.addEventListener(type, listener, options);
    new ResizeObserver(() => this.#render()).observe(this.#picture);
    on("pointerdown", () => (this.#dragged = 0));
    on("pointermove", (event) => this.#onMove(event));
    on("click", (event) => {
      const community = this.#dragged < DRAG_PIXELS && this.#communityAt(event);
      if (community) choose(community);
    });
    on("wheel", (event) => this.#onWheel(event), { passive: false });
    on("keydown", (event) => this.#onKey(event, choose));
    for (const type of ["pointerleave", "blur"]) on(type, () => this.#inspect(undefined));
    byId("zoom-in").addEventListener("click", () => this.#zoom(ZOOM.step));
    byId("zoom-out").addEventListener("click", () => this.#zoom(1 / ZOOM.step));
  }

  /** Fades the communities that are not in the set; `undefined` fades none. */
  emphasise(matches) {
    if (matches === this.#matches) return;
    this.#matches = matches;
    this.#render();
  }

  /** Outlines a community and its ties, if it is in view; `undefined` marks none. */
  mark(community) {
    this.#pointed = community;
    const circle = this.#circles.find((one) => one.community === community);
    const place = circle && this.#projection();
    const outline = ({ x, y, radius }, style) => svg("circle", { class: style, cx: x, cy: y, r: radius + 1 });
    const tied = circle ? community.ties.map(({ other }) => place(other)) : [];
    this.#highlight.replaceChildren(
      ...tied.flatMap((other) => [
        svg("path", { class: "tie marked", d: rimToRim(circle, other) }),
        outline(other, "halo tied"),
      ]),
      ...(circle ? [outline(circle, "halo")] : []),
    );
    return circle;
  }

  #scale() {
    const { width, height } = this.#picture.getBoundingClientRect();
    const fitting = Math.min(
      (width - 2 * MAP_MARGIN) / this.#bounds.width,
      (height - 2 * MAP_MARGIN) / this.#bounds.height,
    );
    return this.#view.zoom * Math.min(fitting, (2 * RADIUS.greatest) / this.#bounds.height);
  }

  /** A function from a community to its circle in pixels. */
  #projection() {
    const { width, height } = this.#picture.getBoundingClientRect();
    const [scale, view] = [this.#scale(), this.#view];
    const tenths = (value) => Math.round(10 * value) / 10;
    return (community) => {
      const [x, y, radius] = community.circle;
      return {
        community,
        x: tenths(width / 2 + (x - view.x) * scale),
        y: tenths(height / 2 + (y - view.y) * scale),
        radius: tenths(Math.max(RADIUS.least, radius * scale)),
        showsParts: community.parts.length > 0 && radius * scale >= RADIUS.withParts,
      };
    };
  }

  #render() {
    const { width, height } = this.#picture.getBoundingClientRect();
    if (width === 0) return;
    const place = this.#projection();
    const isInView = ({ x, y, radius }) =>
      x > -radius && x < width + radius && y > -radius && y < height + radius;
    const layers = [];
    this.#circles = [];
    for (let level = topLevel; level.length > 0;) {
      const inView = level.map(place).filter(isInView);
      const circles = inView
        .sort((a, b) => b.radius - a.radius)
        .slice(0, MOST_CIRCLES - this.#circles.length);
      layers.push(
        svg("g", {}, tieShapes(circles, place)),
        svg(
          "g",
          {},
          circles.map((circle) => this.#shape(circle)),
        ),
      );
      this.#circles.push(...circles);
      level = circles.flatMap(({ community, showsParts }) => (showsParts ? community.parts : []));
    }
    const captioned = this.#circles.filter(({ community }) => this.#matches?.has(community) ?? true);
    this.#picture.replaceChildren(...layers, this.#highlight, ...captionShapes(captioned));
    this.#picture.classList.toggle("zoomed", this.#view.zoom > 1);
    byId("zoom-out").disabled = this.#view.zoom === 1;
    this.mark(this.#pointed);
  }

  #shape({ community, x, y, radius }) {
    const isFaded = this.#matches?.has(community) === false;
    const style = {
      class: isFaded ? "bubble faded" : "bubble",
      "--hue": community.hue,
      "--depth": community.depth,
    };
    return svg("circle", { ...style, cx: x, cy: y, r: radius, "data-number": community.number });
  }

  #communityAt(event) {
    return communities[event.target.dataset.number - 1];
  }

  /** Keeps the point at this offset from the picture's middle where it is. */
  #zoom(factor, [right, down] = [0, 0]) {
    const before = this.#scale();
    this.#view.zoom = clamp(this.#view.zoom * factor, 1, ZOOM.greatest);
    const change = 1 / before - 1 / this.#scale();
    this.#moveTo(this.#view.x + right * change, this.#view.y + down * change);
  }

  #moveTo(x, y) {
    const { width, height, ...middle } = this.#bounds;
    const slack = (1 - 1 / this.#view.zoom) / 2;
    this.#view.x = clamp(x, middle.x - slack * width, middle.x + slack * width);
    this.#view.y = clamp(y, middle.y - slack * height, middle.y + slack * height);
    this.#render();
  }

  #onMove(event) {
    if (event.buttons !== 1 || this.#view.zoom === 1) {
      this.#inspect(this.#communityAt(event), event);
      return;
    }
    this.#dragged += Math.hypot(event.movementX, event.movementY);
    if (this.#dragged < DRAG_PIXELS) return;
    hideTooltip();
    this.#moveTo(
      this.#view.x - event.movementX / this.#scale(),
      this.#view.y - event.movementY / this.#scale(),
    );
  }

  /** The wheel alone scrolls the page. Browsers report a pinch as the wheel with Ctrl. */
  #onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top, width, height } = this.#picture.getBoundingClientRect();
    const offset = [event.clientX - left - width / 2, event.clientY - top - height / 2];
    this.#zoom(Math.exp(-event.deltaY * ZOOM.perWheelPixel), offset);
  }

  #onKey(event, choose) {
    const factor = { "+": ZOOM.step, "=": ZOOM.step, "-": 1 / ZOOM.step }[event.key];
    const position = steppedTo(event, (this.#pointed?.number ?? 0) - 1, communities.length, 10);
    if (event.key === "Enter" && this.#pointed) {
      choose(this.#pointed);
    } else if (position !== undefined || (factor && !event.ctrlKey && !event.metaKey)) {
      const community = communities[position] ?? this.#pointed;
      if (factor) this.#zoom(factor);
      if (community && this.#view.zoom > 1) this.#moveTo(...community.circle);
      this.#inspect(community);
    }
  }

  #inspect(community, pointer) {
    if (pointer === undefined || community !== this.#pointed) this.mark(community);
    if (!community) {
      hideTooltip();
      return;
    }
    const { left, top } = this.#picture.getBoundingClientRect();
    const { x, y } = this.#projection()(community);
    const parts = community.parts.length > 0 ? ` · ${counted(community.parts.length, "part", "parts")}` : "";
    const values = community.shared.slice(0, 4);
    const lines = [
      `#${community.number} · ${counted(community.size, "node", "nodes")}${parts}`,
      ...values.map(({ phrase, inside, overall }) => `${phrase}: ${inside} here, ${overall} overall`),
      `Around ${centralNames(community, 3)}`,
    ];
    showTooltip(lines, pointer?.clientX ?? left + x, pointer?.clientY ?? top + y);
  }
}

function rimToRim(a, b) {
  const distance = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const at = (along) => [a.x + ((b.x - a.x) * along) / distance, a.y + ((b.y - a.y) * along) / distance];
  return `M${at(a.radius)}L${at(distance - b.radius)}`;
}

/** A path for each width. */
function tieShapes(circles, place) {
  const shown = new Set(circles.map(({ community }) => community));
  const inView = ties.filter(({ ends }) => ends.some((end) => shown.has(end))).slice(0, MOST_TIES);
  const crowding = clamp(Math.sqrt(TIE.few / inView.length), 0.6, 1);
  const [thinnest, thickest] = TIE.widths;
  const paths = new Map();
  for (const { ends, strength } of inView) {
    const [a, b] = ends.map(place);
    const thinning = crowding * Math.min(1, Math.min(a.radius, b.radius) / TIE.fullRadius);
    const width = TIE.step * Math.ceil((thinning * (thinnest + (thickest - thinnest) * strength)) / TIE.step);
    paths.set(width, `${paths.get(width) ?? ""}M${a.x} ${a.y}L${b.x} ${b.y}`);
  }
  return [...paths].map(([width, d]) => svg("path", { class: "tie", "stroke-width": width, d }));
}
