// The tables of the selected community's members and outliers.
/* global byId, html, whole, summary */
/* exported showMembers */

const NODES_AT_FIRST = 15;
const MORE_NODES = 500;

function valueCell(cell, { value }) {
  if (cell === 1) return html("td", { class: "shared" }, "✓");
  return html("td", { class: "muted" }, cell || (value ? "missing" : "no"));
}

function nodeRow(node, community, { isWanted, mark, tag }) {
  const name = html(
    "th",
    { scope: "row" },
    html(isWanted(node) ? "mark" : "bdi", {}, node.name),
    node.name !== node.id && [" ", html("bdi", { class: "id muted clipped", title: node.id }, node.id)],
    node.isOutlier && node.isMember && html("span", { class: "tag" }, ` ◆ ${tag}`),
  );
  const edges = [node.inside, node.degree - node.inside].map((count) => html("td", {}, whole(count)));
  const row = html(
    "tr",
    {},
    name,
    node.cells.map((cell, column) => valueCell(cell, community.shared[column])),
    community.parts.length > 0 && html("td", {}, node.part ? `#${node.part.number}` : ""),
    summary.weighted && html("td", {}, node.weight),
    edges,
  );
  row.addEventListener("pointerenter", () => mark(node));
  row.addEventListener("pointerleave", () => mark(undefined));
  return row;
}

function tableHead(community, columns) {
  const heading = (...content) => html("th", { scope: "col" }, ...content);
  const attributes = community.shared
    .slice(0, columns)
    .map(({ attribute, value }) =>
      heading(
        html("div", { class: "attribute clipped", title: attribute.name }, attribute.name),
        html("div", { class: "clipped", title: value }, value),
      ),
    );
  return html(
    "thead",
    {},
    html(
      "tr",
      {},
      heading("Node"),
      attributes,
      community.parts.length > 0 && heading("Part"),
      summary.weighted && heading("Weight inside"),
      heading("Edges inside"),
      heading("Edges out"),
    ),
  );
}

/** Fills `section` with a table of `nodes` out of `total`. Members that are outliers get `actions.tag`. */
function showRoster(section, title, nodes, total, community, actions) {
  section.hidden = nodes.length === 0;
  if (section.hidden) return;
  const body = html("tbody");
  const more = html("button", { type: "button", class: "link" });
  const addRows = (count) => {
    const next = nodes.slice(body.rows.length, body.rows.length + count);
    body.append(...next.map((node) => nodeRow(node, community, actions)));
    more.textContent = `Show more (${whole(nodes.length - body.rows.length)})`;
    more.hidden = body.rows.length === nodes.length;
  };
  more.addEventListener("click", () => addRows(MORE_NODES));
  addRows(NODES_AT_FIRST);

  const extent =
    nodes.length < total
      ? `${whole(nodes.length)} of ${whole(total)}; the JSON output has all`
      : whole(total);
  section.replaceChildren(
    html("h3", {}, title, html("span", { class: "muted" }, ` · ${extent}`)),
    html(
      "div",
      { class: "scroll", tabindex: 0, role: "group", "aria-label": title },
      html("table", {}, tableHead(community, nodes[0].cells.length), body),
    ),
    more,
  );
}

/** `actions.isWanted` tells the nodes that were searched for, and `actions.mark` is told the one pointed at. */
function showMembers(community, detail, actions) {
  const members = detail.nodes.filter((node) => node.isMember);
  const wantedFirst = [
    ...members.filter(actions.isWanted),
    ...members.filter((node) => !actions.isWanted(node)),
  ];
  showRoster(byId("members"), "Members", wantedFirst, community.size, community, {
    ...actions,
    tag: "outlier",
  });
  const outliers = detail.nodes.filter((node) => node.isOutlier);
  showRoster(byId("outliers"), "Outliers", outliers, community.outliers, community, {
    ...actions,
    tag: "member",
  });
}
