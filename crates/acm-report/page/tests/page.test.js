import assert from "node:assert/strict";
import { test } from "node:test";

import axe from "axe-core";

import {
  circleOf,
  cliques,
  company,
  focused,
  listed,
  mine,
  network,
  open,
  range,
  selected,
} from "./browser.js";

const teams = mine("teams", ...company, "--concerned", "department,office", "--depth", "1");

test("the selected community is shown as the JSON describes it", async (t) => {
  const page = await open(t, teams.url);
  const community = teams.communities.find((one) => one.outliers.length > 0 && one.community > 1);
  await page.click(`#row-${community.community}`);
  assert.equal(await selected(page), community.community);
  const row = await page.textContent("[aria-selected=true]");
  assert.ok(row.startsWith(community.shared[0].value) && row.includes(`${community.size} nodes`), row);

  for (const more of await page.locator("#detail button.link:visible").elementHandles()) await more.click();
  const ids = async (section) => (await page.locator(`${section} tbody bdi`).allTextContents()).sort();
  assert.deepEqual(await ids("#members"), community.nodes.toSorted());
  assert.deepEqual(await ids("#outliers"), community.outliers.toSorted());
  assert.equal(await page.locator(".distribution").count(), community.subspace.length);
  const drawn = await page.locator("#drawing .node:not(.outsider)").count();
  assert.equal(drawn, new Set([...community.nodes, ...community.outliers]).size);
  assert.ok((await page.locator("#drawing .outsider").count()) > 0);
});

test("it opens on an overview of labelled circles, sized by their members, that lead to the details", async (t) => {
  const page = await open(t, teams.url);
  assert.ok(await page.isHidden("#detail"));
  const covered = new Set(teams.communities.flatMap(({ nodes }) => nodes)).size;
  assert.match(await page.textContent("#coverage"), new RegExp(`^${covered} of 480 nodes`));
  const captions = await page.locator(".caption").allTextContents();
  const areas = [];
  for (const { community, size, shared } of teams.communities) {
    assert.ok(captions.includes(shared[0].value), shared[0].value);
    areas.push((await circleOf(page, community)).r ** 2 / size);
  }
  assert.ok(Math.max(...areas) < 1.02 * Math.min(...areas));

  const before = await circleOf(page, 1);
  await page.click("#zoom-in");
  assert.ok((await page.locator(".bubble").first().getAttribute("r")) > 1.2 * before.r);
  await page.click("#zoom-out");
  await page.fill("#search", "#3");
  assert.equal(await page.locator(".bubble:not(.faded)").count(), 1);
  await page.click('.bubble[data-number="4"]');
  assert.equal(await selected(page), 4);
  await page.click("#tied .chip");
  assert.ok(![4, undefined].includes(await selected(page)));
});

test("the list sorts both ways", async (t) => {
  const page = await open(t, teams.url, { viewport: { width: 1400, height: 2400 } });
  const sizes = async () => (await listed(page)).map((number) => teams.communities[number - 1].size);
  const ascending = teams.communities.map(({ size }) => size).sort((a, b) => a - b);
  await page.selectOption("#sort", "Size");
  assert.deepEqual(await sizes(), ascending.toReversed());
  await page.click("#reverse");
  assert.deepEqual(await sizes(), ascending);
});

test("search finds values and members, and says when it finds nothing", async (t) => {
  const page = await open(t, teams.url);
  const numbers = (wanted) => teams.communities.filter(wanted).map(({ community }) => community);
  await page.fill("#search", "office TORONTO");
  assert.deepEqual(
    await listed(page),
    numbers(({ shared }) => shared[1].value === "Toronto"),
  );

  const member = teams.communities.at(-1).nodes.at(-1);
  await page.fill("#search", member);
  await page.press("#search", "Enter");
  assert.deepEqual(
    await listed(page),
    numbers(({ nodes }) => nodes.includes(member)),
  );
  assert.equal(await page.textContent("#members tbody mark"), member);

  await page.fill("#search", "no (such [thing");
  assert.ok(await page.isHidden("#detail"));
  await page.click("#clear");
  assert.ok(await page.isVisible("#overview"));
});

test("the heat map has a cell for each shared value, selects and filters", async (t) => {
  const page = await open(t, teams.url);
  if (await page.isVisible("#heat-more")) await page.click("#heat-more");
  const cells = page.locator("#heat .cell");
  assert.equal(await cells.count(), teams.communities.flatMap(({ subspace }) => subspace).length);
  await cells.last().hover({ force: true });
  assert.match(await page.textContent("#tooltip"), /% here/);
  await cells.last().click({ force: true });
  assert.equal(await selected(page), teams.communities.length);
  await page.click("#to-overview");

  const rarest = page.locator("#heat-names button").last();
  const name = await rarest.textContent();
  await rarest.click();
  const holders = teams.communities.filter(({ subspace }) => subspace.includes(name));
  assert.deepEqual(
    await listed(page),
    holders.map(({ community }) => community),
  );
});

test("the keyboard reaches everything", async (t) => {
  const page = await open(t, teams.url);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return selected(page);
  };
  await press("/");
  assert.equal(await focused(page), "search");
  assert.equal(await press("ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"), 2);
  assert.equal(await page.getAttribute("#list", "aria-activedescendant"), "row-2");
  assert.equal(await press("End", "ArrowDown"), teams.communities.length);
  assert.equal(await press("Home"), 1);
  assert.ok((await press("PageDown")) > 2);

  assert.equal(await press("/", "#", "3", "Enter"), 3);
  assert.deepEqual(await listed(page), [3]);
  assert.equal(await press("Escape", "ArrowDown"), 4);

  const tabTo = async (id) => {
    for (let tabs = 0; (await focused(page)) !== id; tabs++) {
      assert.ok(tabs < 20, `${id} is out of reach`);
      await press("Tab");
    }
  };
  assert.equal(await press("Escape"), undefined);
  await tabTo("map");
  await press("Home", "ArrowRight");
  assert.match(await page.innerText("#tooltip"), /^#2 · \d+ nodes/);
  assert.equal(await press("Enter"), 2);
  await press("Escape");
  await tabTo("heat-scroll");
  assert.equal(await press("ArrowRight", "ArrowRight", "ArrowRight", "Enter"), 3);
  await tabTo("drawing");
  await press("ArrowRight");
  assert.match(await page.innerText("#tooltip"), /^e\d+\nMember.* edges to members/);
  await press("End");
  assert.match(await page.innerText("#tooltip"), /Not a member/);
  await press("Escape");
  assert.ok(await page.isHidden("#tooltip"));
});

test("the address keeps the selection", async (t) => {
  const page = await open(t, `${teams.url}#3`);
  assert.equal(await selected(page), 3);
  await page.click("#row-2");
  await page.reload();
  assert.equal(await selected(page), 2);
  await page.click("#to-overview");
  await page.goBack();
  await page.waitForSelector("#detail");
  assert.equal(await selected(page), 2);
});

test("it works inside a notebook's frame", async (t) => {
  const source = await (await open(t, teams.url)).reload().then((response) => response.text());
  const page = await open(t, "about:blank");
  await page.setContent('<iframe sandbox="allow-scripts" width="1200" height="800"></iframe>');
  await page.locator("iframe").evaluate((frame, text) => (frame.srcdoc = text), source);
  await page.frameLocator("iframe").locator("#row-2").click();
  assert.match(await page.frameLocator("iframe").locator("#detail-title").textContent(), /^#2 /);
});

for (const [colorScheme, width] of [
  ["light", 1400],
  ["dark", 1400],
  ["light", 360],
]) {
  test(`it is accessible and fits: ${colorScheme}, ${width} pixels wide`, async (t) => {
    const page = await open(t, teams.url, { colorScheme, viewport: { width, height: 900 } });
    await page.evaluate(axe.source);
    for (const view of ["overview", "detail"]) {
      if (view === "detail") await page.click("#row-1");
      const { violations } = await page.evaluate(() => window.axe.run());
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${view}, ${id}: ${nodes[0].html}`),
        [],
      );
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
  });
}

test("hostile names stay text", async (t) => {
  const attack = `</script></title><img src=x onerror="alert(1)"><!--{{scripts}}`;
  const id = (node) => `${attack}${node}`;
  const nodes = range(64).map((node) => [id(node), `<b>\u001b[2J${node}`, `<i>${node >> 3}`]);
  const files = network(
    "hostile",
    cliques(8, 8).map((edge) => edge.map(id)),
    [["id", "label", "<u>&amp;"], ...nodes],
  );
  const page = await open(t, mine("hostile", ...files, "--concerned", "<u>&amp;").url);
  assert.match(await page.textContent("#map"), /<i>0/);
  await page.fill("#search", "</script>");
  await page.press("#search", "Enter");
  await page.locator("#drawing").press("ArrowRight");
  assert.equal(await page.title(), "8 communities share <u>&amp;");
  assert.ok((await page.textContent("#members")).includes(attack));
  assert.ok((await page.textContent("#tooltip")).includes("<b>\\u{1b}[2J"));
  assert.equal(await page.locator("img, b, i, u").count(), 0);
});

test("an empty result says why", async (t) => {
  const empty = mine("empty", ...company, "--concerned", "office", "--min-size", "400");
  const page = await open(t, empty.url);
  assert.equal(await page.textContent("#why-empty"), empty.why_empty);
  assert.ok(await page.isHidden("#workspace"));
});

test("5,000 communities make a circle each, and no more other elements than fit the screen", async (t) => {
  const nodes = range(30_000).map((node) => [node, `club ${Math.floor(node / 6)}`]);
  const many = mine("many", ...network("many", cliques(5000, 6), [["id", "club"], ...nodes]), "-c", "club");
  assert.equal(many.communities.length, 5000);
  const page = await open(t, many.url);
  assert.equal(await page.locator(".bubble").count(), 5000);
  await page.locator("#list").press("End");
  assert.equal(await selected(page), 5000);
  assert.ok(await page.isVisible("#row-5000"));
  assert.ok((await page.locator(":not(.bubble)").count()) < 1000);
  await page.fill("#search", "29999");
  assert.deepEqual(await listed(page), [
    many.communities.find(({ nodes }) => nodes.includes("29999")).community,
  ]);
});

test("a huge community is sampled, and the page says so", async (t) => {
  const [size, all] = [6000, 30_000];
  const ring = range(all).flatMap((node) => [1, 2, 3].map((step) => [node, (node + step) % all]));
  const hub = range(size).map((node) => [0, node]);
  const nodes = range(all).map((node) => [node, node < size ? "yes" : "no"]);
  const files = network("huge", [...ring, ...hub], [["id", "fan"], ...nodes]);
  const huge = mine("huge", ...files, "-c", "fan", "--method", "paper");
  const page = await open(t, `${huge.url}#1`);
  const total = huge.communities[0].size.toLocaleString("en-US");
  assert.match(await page.textContent("#drawing-note"), new RegExp(`200 of the ${total} members`));
  assert.match(await page.textContent("#members h3"), new RegExp(`5,000 of ${total}`));
  assert.equal(await page.textContent("#members tbody bdi"), "0");
  const named = await page.locator("#drawing .label.central").allTextContents();
  assert.deepEqual(named, (await page.locator("#members tbody bdi").allTextContents()).slice(0, 8));
});
