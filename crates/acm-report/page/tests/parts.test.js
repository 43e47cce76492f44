import assert from "node:assert/strict";
import { test } from "node:test";

import { circleOf, cliques, listed, mine, network, open, range, selected } from "./browser.js";

// Six towns of four clubs. A club is a clique of twelve, and each member has friends in the town's other clubs.
const friends = range(288).flatMap((node) =>
  [12, 13, 25].map((step) => [node, node - (node % 48) + ((node + step) % 48)]),
);
const roads = range(6).map((town) => [48 * town, (48 * town + 49) % 288]);
const edges = [...cliques(24, 12), ...friends, ...roads];
const people = range(288).map((node) => [
  node,
  `town ${Math.floor(node / 48)}`,
  `club ${Math.floor(node / 12)}`,
]);
const towns = mine("towns", ...network("towns", edges, [["id", "town", "club"], ...people]), "-c", "town");
const partsOf = (number) => towns.communities.filter(({ parent }) => parent === number);

test("the overview has each part inside its parent, labelled by what it adds", async (t) => {
  const page = await open(t, towns.url);
  const captions = await page.locator(".caption").allTextContents();
  assert.equal(partsOf(1).length, 4);
  for (const { community, parent, shared } of towns.communities.filter((one) => one.parent !== null)) {
    const [inner, outer] = [await circleOf(page, community), await circleOf(page, parent)];
    assert.ok(Math.hypot(inner.x - outer.x, inner.y - outer.y) + inner.r < outer.r);
    assert.ok(captions.includes(shared[1].value), shared[1].value);
  }
});

test("the tree opens and closes by keyboard and mouse, and a search keeps the parents", async (t) => {
  const page = await open(t, `${towns.url}#1`);
  const press = (key) => page.press("#list", key);
  assert.equal(await page.getAttribute("#row-2", "aria-level"), "2");
  await press("ArrowRight");
  assert.equal(await selected(page), 2);
  await press("ArrowLeft");
  await press("ArrowLeft");
  assert.equal(await selected(page), 1);
  assert.deepEqual((await listed(page)).slice(0, 2), [1, 6]);
  await page.click("#row-1 .twisty");
  assert.deepEqual((await listed(page)).slice(0, 2), [1, 2]);

  await page.fill("#search", towns.communities[7].shared[1].value);
  assert.deepEqual(await listed(page), [6, 8]);
});

test("a drawing colours the parts, and links lead down to them and up again", async (t) => {
  const page = await open(t, `${towns.url}#1`);
  const hues = await page.$$eval("#drawing .in-part", (dots) => dots.map((dot) => dot.style.cssText));
  assert.deepEqual([hues.length, new Set(hues).size], [48, 4]);
  await page.click("#parts .chip");
  assert.equal(await selected(page), 2);
  assert.match(await page.textContent("#detail-title"), /^#2 club.club \d+besides town town \d$/);
  await page.click("#ancestors .chip");
  assert.equal(await selected(page), 1);
});

test("a network without attributes has communities that share nothing", async (t) => {
  const [edgeList] = network("bare", [...cliques(8, 12), [0, 12]], []);
  const page = await open(t, mine("bare", edgeList).url);
  assert.equal(await page.title(), "8 communities");
  assert.match(await page.textContent(".caption[font-style=italic]"), /^\d+$/);
  assert.match(await page.textContent("#row-1 .name"), /^\d+ · shares nothing$/);
  assert.ok(await page.isVisible("#unshared"));
  assert.ok(await page.isHidden("#values"));
  await page.click("#row-3");
  assert.equal(await page.textContent("#detail-title"), "#3 Shares nothing");
});

test("a caption never cuts a range", async (t) => {
  const heights = range(480).map((node) => [node, 1000.5 + 100 * Math.floor(node / 12) + (node % 12)]);
  const files = network("heights", cliques(40, 12), [["id", "height_above_the_sea"], ...heights]);
  const result = mine("heights", ...files, "-c", "height_above_the_sea");
  const captions = await (await open(t, result.url)).locator(".caption:not(.count)").allTextContents();
  const ranges = captions.filter((text) => /\d/.test(text));
  assert.equal(ranges.length, result.communities.length);
  assert.ok(ranges.length > 0 && ranges.every((text) => /\d to [\d.]+$/.test(text)), `${ranges}`);
});
