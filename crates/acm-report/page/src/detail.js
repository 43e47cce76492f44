// The card of the selected community, with links to its parents, its parts and those it is tied to.
/* global byId, html, whole, counted, figure, phrases, summary, detailOf, ancestorsOf, briefly, HUES,
   Drawing, showDistributions, showMembers */
/* exported DetailCard */

const NAMED_IN_TITLE = 6;
const NAMED_IN_LINK = 2;
const LINKED_TIES = 4;

class DetailCard {
  #drawing = new Drawing();
  #choose;

  /** `choose` is told the community to go to, or `undefined` for the overview. */
  constructor(choose) {
    this.#choose = choose;
    byId("to-overview").addEventListener("click", () => choose(undefined));
  }

  /** `isWanted` tells the nodes that were searched for. */
  show(community, isWanted) {
    const detail = detailOf(community);
    byId("ancestors").replaceChildren(...ancestorsOf(community).flatMap((one) => [" › ", this.#link(one)]));
    this.#showHeading(community, detail);
    this.#showParts(community);
    const tied = community.ties.slice(0, LINKED_TIES);
    const links = tied.map(({ other, edges }) => this.#link(other, counted(edges, "edge", "edges")));
    byId("tied").hidden = links.length === 0;
    byId("tied").replaceChildren(html("h3", {}, "Most tied to"), ...links);
    showDistributions(community, detail);
    showMembers(community, detail, { isWanted, mark: (node) => this.#drawing.mark(node) });
    this.#drawing.show(community, detail);
  }

  #showHeading(community, detail) {
    const named = community.shared.slice(0, Math.min(NAMED_IN_TITLE, community.distinctive || Infinity));
    const given = community.distinctive > 0 ? community.shared.slice(community.distinctive) : [];
    const others = community.shared.length - named.length - given.length;
    const besides = given.slice(0, NAMED_IN_TITLE).map(({ phrase }) => phrase);
    if (given.length > besides.length) besides.push(`${given.length - besides.length} more`);
    byId("detail-title").replaceChildren(
      html("span", { class: "badge" }, `#${community.number}`),
      " ",
      ...(named.length > 0 ? phrases(named) : ["Shares nothing"]),
      html("span", { class: "muted" }, others > 0 && ` · ${others} more`),
      html("small", { class: "muted" }, given.length > 0 && `besides ${besides.join(" · ")}`),
    );
    byId("figures").replaceChildren(
      figure("nodes", whole(community.size)),
      figure("edges inside", whole(detail.innerEdges)),
      figure("edges out", whole(detail.boundaryEdges)),
      figure("fitness", community.fitness.toFixed(3)),
      ...(community.evidence === null ? [] : [figure("evidence", whole(community.evidence))]),
    );
  }

  /** Also the key to the drawing's colours. */
  #showParts({ parts }) {
    const links = parts
      .slice(0, summary.drawnParts)
      .map((part, position) => this.#link(part, whole(part.size), HUES[position]));
    const others = parts.length - links.length;
    byId("parts").hidden = parts.length === 0;
    byId("parts").replaceChildren(
      html("h3", {}, counted(parts.length, "part", "parts")),
      ...links,
      html("span", { class: "muted" }, others > 0 && `and ${whole(others)} more in the list`),
    );
  }

  #link(community, remark, hue) {
    const button = html(
      "button",
      { type: "button", class: "chip", title: community.name },
      hue !== undefined && html("span", { class: "swatch", "--hue": hue }),
      html("span", { class: "muted" }, `#${community.number}`),
      html("span", { class: "clipped" }, briefly(community, NAMED_IN_LINK)),
      remark !== undefined && html("span", { class: "muted" }, remark),
    );
    button.addEventListener("click", () => this.#choose(community));
    return button;
  }
}
