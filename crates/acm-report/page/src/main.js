// Puts the page together, and holds what is listed and selected.
/* global byId, html, counted, whole, percent, figure, showText, hideTooltip, summary, communities, topLevel,
   orders, search, CommunityList, Overview, HeatMap, DetailCard */

function showSummary() {
  const network = [
    summary.title,
    counted(summary.nodes, "node", "nodes"),
    summary.weighted
      ? counted(summary.edges, "weighted edge", "weighted edges")
      : counted(summary.edges, "edge", "edges"),
  ];
  byId("source").textContent = [...network, `${summary.method} method`].filter(Boolean).join(" · ");
  byId("settings").textContent = `Made by acm ${summary.version} with ${summary.settings}`;
  showText(byId("inference"), summary.inference);
  showText(byId("unsettled"), summary.unsettled);
  showText(byId("why-empty"), summary.whyEmpty);
  if (communities.length === 0) return;
  const sizes = topLevel.map((community) => community.size).sort((a, b) => a - b);
  const [parts, covered] = [communities.length - topLevel.length, summary.covered / summary.nodes];
  byId("totals").append(
    figure("of nodes covered", percent(covered)),
    ...(parts > 0 ? [figure(parts === 1 ? "part" : "parts", whole(parts))] : []),
    ...(sizes.length > 1
      ? [figure("median size", whole(sizes[sizes.length >> 1])), figure("largest", whole(sizes.at(-1)))]
      : []),
  );
  byId("unshared").hidden = topLevel.every(({ label }) => label.length > 0);
  byId("coverage").append(
    html("span", { class: "coverage", "--share": `${100 * covered}%` }),
    `${whole(summary.covered)} of ${counted(summary.nodes, "node", "nodes")} are in a community shown here`,
  );
}

class Explorer {
  #list = new CommunityList(
    (community) => this.#choose(community),
    (community) => this.#overview.mark(community),
  );
  #overview = new Overview((community) => this.#follow(community));
  #heatMap = new HeatMap(
    (community) => this.#follow(community),
    (attribute) => this.#require(attribute),
  );
  #card = new DetailCard((community) => this.#follow(community));
  /** `undefined` while the overview is shown. */
  #selected;
  #required;
  #found;

  constructor() {
    byId("sort").append(...orders.map(({ label }) => html("option", {}, label)));
    byId("sort").addEventListener("change", () => this.#refresh());
    byId("reverse").addEventListener("click", ({ currentTarget: button }) => {
      const isReversed = button.ariaPressed !== "true";
      button.ariaPressed = String(isReversed);
      button.textContent = isReversed ? "↑" : "↓";
      this.#refresh();
    });
    byId("search").addEventListener("input", () => this.#refresh());
    byId("clear").addEventListener("click", () => {
      this.#clear(this.#selected);
      byId("search").focus();
    });
    addEventListener("keydown", (event) => this.#onKey(event));
    addEventListener("scroll", hideTooltip);
    addEventListener("hashchange", () => this.#followLink());
    this.#followLink();
  }

  /** `report.html#12` shows community 12, and an address without a number the overview. */
  #followLink() {
    this.#clear(communities[Number(location.hash.slice(1)) - 1]);
  }

  #onKey(event) {
    const isSearching = event.target === byId("search");
    if (event.key === "/" && !isSearching && !event.ctrlKey && !event.metaKey) {
      byId("search").select();
      byId("search").focus();
    } else if (isSearching && (event.key === "ArrowDown" || event.key === "Enter")) {
      byId("list").focus();
      this.#choose(this.#selected ?? this.#found.listed[0]);
    } else if (event.key === "Escape" && event.target !== byId("drawing")) {
      if (this.#found.isNarrowed) this.#clear(this.#selected);
      else if (this.#selected && event.target === byId("list")) this.#choose(undefined);
      else if (this.#selected) this.#follow(undefined);
    } else {
      return;
    }
    event.preventDefault();
  }

  #clear(wanted) {
    byId("search").value = "";
    this.#required = undefined;
    this.#selected = wanted;
    this.#refresh();
  }

  #require(attribute) {
    this.#required = attribute;
    this.#refresh();
  }

  /** Lists what the controls ask for. If that leaves the selected community out, the first takes its place. */
  #refresh() {
    const required = this.#required;
    const order = orders[byId("sort").selectedIndex];
    const sign = byId("reverse").ariaPressed === "true" ? -1 : 1;
    const candidates = communities.filter(
      ({ shared }) => !required || shared.some((one) => one.attribute === required),
    );
    const { hits, isWanted } = search(candidates, byId("search").value);
    const listed = this.#list.show(hits, { ...order, compare: (a, b) => sign * order.compare(a, b) });
    const isNarrowed = required !== undefined || byId("search").value !== "";
    this.#found = { listed, isWanted, isNarrowed };

    const all = counted(topLevel.length, "community", "communities");
    const count = hits.size < communities.length ? counted(hits.size, "match", "matches") : all;
    byId("count").textContent = required ? `${count} with ${required.name}` : count;
    this.#heatMap.show(listed, required);
    this.#overview.emphasise(hits.size < communities.length ? hits : undefined);
    this.#select(!this.#selected || hits.has(this.#selected) ? this.#selected : listed[0]);
  }

  /** Goes where a link or picture leads. It vanishes as it does so, and hands the focus on. */
  #follow(community) {
    if (community && !this.#found.listed.includes(community)) this.#clear(this.#selected);
    this.#choose(community);
    byId(community ? "detail" : "map").focus({ preventScroll: true });
  }

  #choose(community) {
    const changesView = !community !== !this.#selected;
    this.#select(community);
    const card = byId(community ? "detail" : "overview");
    if (card.getBoundingClientRect().top < 0) card.scrollIntoView();
    // Inside a notebook's frame the page has no address of its own.
    if (window !== window.top) return;
    history[changesView ? "pushState" : "replaceState"](null, "", `#${community?.number ?? ""}`);
  }

  #select(community) {
    const isEmpty = this.#found.listed.length === 0;
    this.#selected = community;
    hideTooltip();
    byId("no-match").hidden = !isEmpty;
    byId("overview").hidden = isEmpty || community !== undefined;
    byId("values").hidden = byId("overview").hidden || summary.attributes.length === 0;
    byId("detail").hidden = community === undefined;
    this.#list.select(community);
    if (community) this.#card.show(community, this.#found.isWanted);
  }
}

showSummary();
if (communities.length > 0) {
  byId("workspace").hidden = false;
  document.body.classList.add("has-list");
  new Explorer();
}
