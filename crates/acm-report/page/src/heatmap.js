// The heat map: a column for each community in the list's order, a row for each attribute.
// Only the columns in view are drawn.
/* global byId, html, svg, clamp, counted, whole, shorten, showTooltip, hideTooltip, steppedTo, summary,
   communities */
/* exported HeatMap */

const CELL_HEIGHT = 16;
const AXIS_HEIGHT = 16;
const CELL_WIDTHS = [12, 110];
/** Wide cells have room for the shared value, narrower ones for its percentage. */
const WIDTH_FOR = { value: 60, percentage: 36, character: 6.2 };
const ROWS_AT_FIRST = 11;
const MORE_ROWS = 40;

class HeatMap {
  #scroller = byId("heat-scroll");
  #picture = byId("heat");
  #uses = new Map(summary.attributes.map((attribute) => [attribute, 0]));
  #ranked;
  /** The attributes that are shown, each with its row. */
  #rows;
  #hits = [];
  #selected = -1;
  #required;
  #require;

  /** `choose` is told the community to show, and `require` the attribute that all listed communities must have, or `undefined`. */
  constructor(choose, require) {
    for (const { attribute } of communities.flatMap((community) => community.shared)) {
      this.#uses.set(attribute, this.#uses.get(attribute) + 1);
    }
    // Every community has the concerned attributes, so they stay first.
    this.#ranked = [...this.#uses.keys()].sort((a, b) => this.#uses.get(b) - this.#uses.get(a));
    this.#require = require;
    byId("values").style.setProperty("--cell-height", `${CELL_HEIGHT}px`);
    byId("values").style.setProperty("--axis-height", `${AXIS_HEIGHT}px`);
    this.#showRows(ROWS_AT_FIRST);

    byId("heat-more").addEventListener("click", () => {
      this.#showRows(this.#rows.size < this.#ranked.length ? this.#rows.size + MORE_ROWS : ROWS_AT_FIRST);
    });
    this.#scroller.addEventListener("scroll", () => this.#render());
    new ResizeObserver(() => this.#render()).observe(this.#scroller);
    this.#scroller.addEventListener("keydown", (event) => {
      const page = Math.floor(this.#scroller.clientWidth / this.#cellWidth());
      const position = steppedTo(event, this.#selected, this.#hits.length, page);
      if (position !== undefined) this.#select(position);
      else if (event.key === "Enter" && this.#selected >= 0) choose(this.#hits[this.#selected]);
    });
    this.#picture.addEventListener("click", (event) => {
      const { position } = this.#cellAt(event);
      if (position < this.#hits.length) choose(this.#hits[position]);
    });
    this.#picture.addEventListener("pointermove", (event) => this.#explain(event));
    this.#picture.addEventListener("pointerleave", hideTooltip);
  }

  show(hits, required) {
    this.#hits = hits;
    this.#required = required;
    this.#scroller.scrollLeft = 0;
    this.#markRequired();
    this.#select(-1);
  }

  #select(position) {
    this.#selected = position;
    const [scroller, width] = [this.#scroller, this.#cellWidth()];
    this.#fitTrack();
    scroller.scrollLeft = clamp(
      scroller.scrollLeft,
      (position + 2) * width - scroller.clientWidth,
      (position - 1) * width,
    );
    this.#render();
  }

  #showRows(count) {
    const shown = this.#ranked.slice(0, Math.max(count, summary.concerned));
    this.#rows = new Map(shown.map((attribute, row) => [attribute, row]));
    byId("heat-names").replaceChildren(...shown.map((attribute, row) => this.#nameButton(attribute, row)));
    const left = this.#ranked.length - shown.length;
    byId("heat-more").hidden = left === 0 && count === ROWS_AT_FIRST;
    byId("heat-more").textContent =
      left > 0 ? `Show more attributes (${whole(left)})` : "Show fewer attributes";
    this.#markRequired();
    this.#render();
  }

  #nameButton(attribute, row) {
    const uses = counted(this.#uses.get(attribute), "community", "communities");
    const title = `List only the ${uses} with ${attribute.name}`;
    const style = row < summary.concerned ? "clipped concerned" : "clipped";
    const button = html("button", { type: "button", class: style, title }, attribute.name);
    button.addEventListener("click", () =>
      this.#require(attribute === this.#required ? undefined : attribute),
    );
    return button;
  }

  #markRequired() {
    [...byId("heat-names").children].forEach((button, row) => {
      button.ariaPressed = String(this.#ranked[row] === this.#required);
    });
  }

  #cellWidth() {
    return clamp(Math.floor(this.#scroller.clientWidth / (this.#hits.length || 1)), ...CELL_WIDTHS);
  }

  #fitTrack() {
    const width = this.#hits.length * this.#cellWidth();
    byId("heat-track").style.width = `${width}px`;
    return Math.min(width, this.#scroller.clientWidth);
  }

  #cellAt(event) {
    const { left, top } = this.#picture.getBoundingClientRect();
    const position = Math.floor((event.clientX - left + this.#scroller.scrollLeft) / this.#cellWidth());
    return {
      position,
      attribute: this.#ranked[Math.floor((event.clientY - top - AXIS_HEIGHT) / CELL_HEIGHT)],
    };
  }

  #explain(event) {
    const { position, attribute } = this.#cellAt(event);
    const community = this.#hits[position];
    if (!community || !attribute) {
      hideTooltip();
      return;
    }
    const shared = community.shared.find((one) => one.attribute === attribute);
    const lines = [
      `Community ${community.number} · ${counted(community.size, "node", "nodes")}`,
      shared
        ? `${shared.phrase}: ${shared.inside} here, ${shared.overall} overall`
        : `${attribute.name}: not shared`,
    ];
    showTooltip(lines, event.clientX, event.clientY);
  }

  #render() {
    const [width, cell] = [this.#fitTrack(), this.#cellWidth()];
    const height = AXIS_HEIGHT + this.#rows.size * CELL_HEIGHT + 2;
    const left = this.#scroller.scrollLeft;
    this.#picture.setAttribute("viewBox", `${left} 0 ${width} ${height}`);
    this.#picture.setAttribute("width", width);
    this.#picture.setAttribute("height", height);

    const shapes = [...this.#rows.values()].map((row) =>
      svg("rect", { class: "band", ...this.#box(left, row, width) }),
    );
    const end = Math.min(this.#hits.length, Math.ceil((left + width) / cell));
    for (let position = Math.floor(left / cell); position < end; position++) {
      shapes.push(...this.#column(position, cell), ...this.#number(position, cell, [left, left + width]));
    }
    if (this.#selected >= 0) {
      const frame = {
        ...this.#box(this.#selected * cell, 0, cell),
        height: this.#rows.size * CELL_HEIGHT - 2,
      };
      shapes.push(svg("rect", { class: "cursor", ...frame }));
    }
    this.#picture.replaceChildren(...shapes);
  }

  #box(x, row, width) {
    const y = AXIS_HEIGHT + row * CELL_HEIGHT;
    return { x: x + 1, y: y + 1, width: Math.max(0, width - 2), height: CELL_HEIGHT - 2, rx: 2 };
  }

  #column(position, cell) {
    const shown = this.#hits[position].shared.filter(({ attribute }) => this.#rows.has(attribute));
    return shown.flatMap(({ attribute, value, share, inside }) => {
      const box = this.#box(position * cell, this.#rows.get(attribute), cell);
      const shape = svg("rect", { class: "cell", ...box, "fill-opacity": 0.1 + 0.9 * share });
      const text = {
        x: box.x + box.width / 2,
        y: box.y + 10.5,
        class: share > 0.65 ? "on-dark" : "on-light",
      };
      const caption =
        value && cell >= WIDTH_FOR.value ? shorten(value, box.width / WIDTH_FOR.character) : inside;
      return cell < WIDTH_FOR.percentage ? [shape] : [shape, svg("text", text, caption)];
    });
  }

  /** Narrow columns leave room for the numbers of only a few, and of the selected one. */
  #number(position, cell, [left, right]) {
    const room = 7 * String(communities.length).length + 6;
    const every = Math.ceil(room / cell) === 1 ? 1 : 5;
    const isSelected = position === this.#selected;
    const isClear = this.#selected < 0 || Math.abs(position - this.#selected) * cell >= room;
    if (!isSelected && !(isClear && (position + 1) % every === 0)) return [];
    const text = String(this.#hits[position].number);
    const x = clamp((position + 0.5) * cell, left + 3.5 * text.length, right - 3.5 * text.length);
    return [svg("text", { x, y: AXIS_HEIGHT - 4, class: isSelected && "selected" }, text)];
  }
}
