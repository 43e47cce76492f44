// For each attribute of the selected community, its members' values beside the whole network's.
/* global byId, html, percent, whole, showTooltip, hideTooltip, summary */
/* exported showDistributions */

/** As many as fit beside the drawing. */
const CHARTS_AT_FIRST = 4;

/** A share as a length, which is never too short to see unless it is none. */
const lengthOf = (share) => (share > 0 ? `max(1.5px, ${100 * share}%)` : "0");

function barChart(bars, size) {
  return bars.map(([label, inside, overall]) => {
    const [here, everywhere] = [inside / size, overall / summary.nodes];
    return html(
      "div",
      { class: "bar-row" },
      html("span", { class: "clipped", title: label }, label),
      html(
        "div",
        {},
        html("div", { class: "bar", "--share": lengthOf(here) }),
        html("div", { class: "bar overall", "--share": lengthOf(everywhere) }),
      ),
      html("span", { title: "This community" }, percent(here)),
      html("span", { class: "muted", title: "Whole network" }, percent(everywhere)),
    );
  });
}

/** The members rise above the axis and the network hangs below it, each scaled to its own peak. */
function histogram({ bins, shared }, { ranges, counts, logarithmic }, size) {
  const members = new Map(bins);
  const shares = counts.map((count, bin) => [(members.get(bin) ?? 0) / size, count / summary.nodes]);
  const [highest, deepest] = [0, 1].map((side) => Math.max(...shares.map((pair) => pair[side])));
  const columns = shares.map(([here, overall], bin) => {
    const isShared = shared !== null && shared[0] <= bin && bin <= shared[1];
    const column = html(
      "div",
      { class: isShared ? "bin shared" : "bin" },
      html("div", { class: "column", "--share": lengthOf(here / highest) }),
      html("div", { class: "column overall", "--share": lengthOf(overall / deepest) }),
    );
    const [low, high] = ranges[bin];
    const lines = [
      low === high ? low : `${low} to ${high}`,
      `${percent(here)} here, ${percent(overall)} overall`,
    ];
    column.addEventListener("pointermove", (event) => showTooltip(lines, event.clientX, event.clientY));
    column.addEventListener("pointerleave", hideTooltip);
    return column;
  });
  const axis = [ranges[0][0], logarithmic ? "log scale" : "", ranges.at(-1)[1]];
  return [
    html("div", { class: "histogram", "aria-hidden": "true" }, columns),
    html(
      "div",
      { class: "axis" },
      axis.map((text) => html("span", {}, text)),
    ),
  ];
}

function chart(shared, distribution, size) {
  const { attribute, value, phrase, inside, overall } = shared;
  const isBinary = value === "";
  if (isBinary) {
    const [[, ...counts]] = distribution.bars;
    return html("div", { class: "distribution binary" }, barChart([[attribute.name, ...counts]], size));
  }
  const header = html(
    "header",
    {},
    html(
      "h3",
      { class: "clipped", title: phrase },
      attribute.name,
      html("span", { class: "muted" }, ` ${value}`),
    ),
    !distribution.bars &&
      html("p", {}, `${inside} here, `, html("span", { class: "muted" }, `${overall} overall`)),
  );
  const body = distribution.bars
    ? barChart(distribution.bars, size)
    : histogram(distribution, attribute.bins, size);
  return html("div", { class: "distribution" }, header, body);
}

function showDistributions(community, detail) {
  byId("distributions").parentElement.hidden = community.shared.length === 0;
  const charts = detail.distributions.map((one, index) =>
    chart(community.shared[index], one, community.size),
  );
  const uncharted = community.shared.slice(charts.length);
  if (uncharted.length > 0) {
    const phrases = uncharted.map(
      ({ phrase, inside, overall }) => `${phrase} (${inside} here, ${overall} overall)`,
    );
    charts.push(html("p", { class: "distribution muted" }, `Also: ${phrases.join(", ")}`));
  }
  // The chart of a binary attribute, which has no value, is far lower than the others.
  let room = CHARTS_AT_FIRST;
  const fitting = charts.filter((_, index) => (room -= community.shared[index].value ? 1 : 0.25) >= 0).length;
  byId("distributions").replaceChildren(...charts.slice(0, fitting));
  if (fitting === charts.length) return;

  const label = `Show more attributes (${whole(community.shared.length - fitting)})`;
  const more = html("button", { type: "button", class: "link" }, label);
  more.addEventListener("click", () => {
    more.replaceWith(...charts.slice(fitting));
    charts[fitting].tabIndex = -1;
    charts[fitting].focus({ preventScroll: true });
  });
  byId("distributions").append(more);
}
