// The tree of communities and their parts. Only the rows in view exist, however many there are.
/* global byId, html, clamp, counted, steppedTo, communities, topLevel, ancestorsOf, centralNames */
/* exported CommunityList */

const SPARE_ROWS = 4;
const MEMBERS_IN_ROW = 4;
/** The tree opens level by level while it has no more rows than this, and always if the top has just a few. */
const OPEN_ROWS = { most: 40, few: 3 };

function openAtFirst() {
  const open = new Set();
  for (let [level, rows] = [topLevel, topLevel.length]; level.length > 0;) {
    const parts = level.flatMap((community) => community.parts);
    if (rows + parts.length > OPEN_ROWS.most && rows > OPEN_ROWS.few) break;
    level.forEach((community) => open.add(community));
    [level, rows] = [parts, rows + parts.length];
  }
  return open;
}

class CommunityList {
  #box = byId("list");
  #canvas = byId("rows");
  #open = openAtFirst();
  /** What is open while a search narrows the tree, which leaves `#open` for afterwards. */
  #openInSearch;
  #hits;
  #listed;
  #order;
  #rows = [];
  #selected;

  /** `choose` is told the community to show, and `point` the one under the pointer. */
  constructor(choose, point) {
    const communityAt = (event) => communities[event.target.closest(".row")?.dataset.number - 1];
    this.#box.addEventListener("scroll", () => this.#render());
    new ResizeObserver(() => this.#render()).observe(this.#box);
    this.#box.addEventListener("click", (event) => {
      const community = communityAt(event);
      if (event.target.matches(".twisty")) this.#setOpen(community, !this.#opened.has(community));
      else if (community) choose(community);
    });
    this.#box.addEventListener("pointerover", (event) => point(communityAt(event)));
    this.#box.addEventListener("pointerleave", () => point(undefined));
    this.#box.addEventListener("keydown", (event) => {
      const community = this.#onKey(event);
      if (community) choose(community);
    });
  }

  /** Lists the `hits` of a search below their parents, and returns them in the order of the tree. */
  show(hits, order) {
    const parents = new Set([...hits.keys()].flatMap(ancestorsOf));
    this.#listed = (siblings) =>
      siblings.filter((one) => hits.has(one) || parents.has(one)).sort(order.compare);
    this.#openInSearch = hits.size < communities.length ? parents : undefined;
    [this.#hits, this.#order] = [hits, order];
    this.#box.scrollTop = 0;
    this.#arrange();
    const all = (siblings) => this.#listed(siblings).flatMap((one) => [one, ...all(one.parts)]);
    return all(topLevel).filter((community) => hits.has(community));
  }

  /** Brings a community into view; `undefined` selects none. */
  select(community) {
    this.#selected = community;
    const closed = community ? ancestorsOf(community).filter((one) => !this.#opened.has(one)) : [];
    closed.forEach((one) => this.#setOpen(one, true));
    const [box, height, position] = [this.#box, this.#rowHeight(), this.#position()];
    if (position >= 0)
      box.scrollTop = clamp(box.scrollTop, (position + 1) * height - box.clientHeight, position * height);
    this.#render();
  }

  get #opened() {
    return this.#openInSearch ?? this.#open;
  }

  #position() {
    return this.#rows.findIndex(({ community }) => community === this.#selected);
  }

  /** The community that the key leads to, if any. */
  #onKey(event) {
    const position = this.#position();
    const { community, hasParts } = this.#rows[position] ?? {};
    const isOpening = event.key === "ArrowRight";
    if (community && (isOpening || event.key === "ArrowLeft") && !event.altKey) {
      event.preventDefault();
      if (hasParts && this.#opened.has(community) !== isOpening) return this.#setOpen(community, isOpening);
      return isOpening ? hasParts && this.#rows[position + 1].community : community.parent;
    }
    const page = Math.max(1, Math.floor(this.#box.clientHeight / this.#rowHeight()) - 1);
    return this.#rows[steppedTo(event, position, this.#rows.length, page)]?.community;
  }

  #setOpen(community, isOpen) {
    if (isOpen) this.#opened.add(community);
    else this.#opened.delete(community);
    this.#arrange();
    this.#render();
  }

  #arrange() {
    const rowsOf = (siblings) =>
      siblings.flatMap((community, place) => {
        const parts = this.#listed(community.parts);
        const row = { community, place, siblings: siblings.length, hasParts: parts.length > 0 };
        return this.#opened.has(community) ? [row, ...rowsOf(parts)] : [row];
      });
    this.#rows = rowsOf(this.#listed(topLevel));
    this.#canvas.style.setProperty("--rows", this.#rows.length);
  }

  #rowHeight() {
    return this.#canvas.getBoundingClientRect().height / this.#rows.length || 1;
  }

  #render() {
    const { scrollTop, clientHeight } = this.#box;
    const first = Math.max(0, Math.floor(scrollTop / this.#rowHeight()) - SPARE_ROWS);
    const end = Math.min(
      this.#rows.length,
      Math.ceil((scrollTop + clientHeight) / this.#rowHeight()) + SPARE_ROWS,
    );
    const positions = Array.from({ length: end - first }, (_, offset) => first + offset);
    // Screen readers need the selected row even when it is scrolled away.
    const selected = this.#position();
    if (selected >= 0 && !positions.includes(selected)) positions.push(selected);
    this.#canvas.replaceChildren(...positions.map((position) => this.#row(position)));
    if (selected < 0) this.#box.removeAttribute("aria-activedescendant");
    else this.#box.setAttribute("aria-activedescendant", `row-${this.#selected.number}`);
  }

  #row(position) {
    const { community, place, siblings, hasParts } = this.#rows[position];
    const attributes = {
      id: `row-${community.number}`,
      class: "row",
      role: "treeitem",
      title: community.name,
      "aria-selected": String(community === this.#selected),
      "aria-expanded": hasParts && String(this.#opened.has(community)),
      "aria-level": community.depth + 1,
      "aria-posinset": place + 1,
      "aria-setsize": siblings,
      "data-number": community.number,
      "--position": position,
      "--depth": community.depth,
    };
    const [lead, ...rest] = community.label;
    const member = this.#hits.get(community);
    const parts = community.parts.length > 0 && `${counted(community.parts.length, "part", "parts")} · `;
    return html(
      "div",
      attributes,
      html("span", { class: hasParts && "twisty", "aria-hidden": "true" }),
      html(
        "span",
        { class: "name" },
        lead === undefined
          ? [
              html("em", {}, centralNames(community, 1)),
              html("span", { class: "muted" }, " · shares nothing"),
            ]
          : html("bdi", {}, lead),
        rest.flatMap((text) => [" · ", html("bdi", {}, text)]),
      ),
      html("span", { class: "measure", title: this.#order.label }, this.#order.caption(community)),
      html(
        "span",
        { class: "description clipped" },
        html("span", { class: "swatch", "--hue": community.hue }),
        html("span", { class: "number" }, `#${community.number}`),
        ` · ${counted(community.size, "node", "nodes")} · `,
        parts,
        member === undefined ? centralNames(community, MEMBERS_IN_ROW) : html("mark", {}, member),
      ),
    );
  }
}
