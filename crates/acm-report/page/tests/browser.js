// Makes reports with the acm program and opens them in headless Chromium.
// ACM_BIN names the program, and CHROMIUM the browser if it is not on the path.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const root = join(import.meta.dirname, "../../../..");
const acm = process.env.ACM_BIN ?? join(root, "target/debug/acm");
const folder = mkdtempSync(join(tmpdir(), "acm-page-"));

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = process.env.PATH.split(delimiter).flatMap((path) => names.map((name) => join(path, name)));
  return process.env.CHROMIUM ?? paths.find(existsSync) ?? assert.fail("install Chromium, or set CHROMIUM");
}

const browser = await chromium.launch({ executablePath: findChromium() });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** The arguments that name the example network. */
export const company = [
  join(root, "datasets/company/edges.csv"),
  "--nodes",
  join(root, "datasets/company/nodes.csv"),
];

/** Saves tables of rows, headers first, and returns the arguments that name them. */
export function network(name, edges, nodes) {
  const save = (suffix, rows) => {
    const line = (row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
    const path = join(folder, `${name}.${suffix}.csv`);
    writeFileSync(path, rows.map(line).join("\n"));
    return path;
  };
  return [save("edges", [["source", "target"], ...edges]), "--nodes", save("nodes", nodes)];
}

/** Returns the page's address and the communities that the JSON gives for the same query. */
export function mine(name, ...args) {
  const [page, json] = ["html", "json"].map((extension) => join(folder, `${name}.${extension}`));
  for (const output of [page, json]) execFileSync(acm, ["mine", ...args, "--quiet", "-o", output]);
  return { url: pathToFileURL(page).href, ...JSON.parse(readFileSync(json, "utf8")) };
}

/** Opens a page for one test, which then fails on any error, dialog or further request. */
export async function open(test, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => url.startsWith(request.url()) || faults.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** The edges of `count` cliques of `size` consecutive nodes. */
export const cliques = (count, size) =>
  range(count * size).flatMap((node) => range(node % size).map((back) => [node, node - back - 1]));

/** The number of the community whose details are shown, if any. */
export async function selected(page) {
  if (await page.isHidden("#detail")) return undefined;
  return Number.parseInt((await page.textContent("#detail-title")).slice(1));
}

export const listed = (page) => page.$$eval(".row", (rows) => rows.map((row) => Number(row.dataset.number)));
export const focused = (page) => page.evaluate(() => document.activeElement.id);

/** A community's circle in the overview, in pixels. */
export const circleOf = (page, number) =>
  page.$eval(`.bubble[data-number="${number}"]`, ({ cx, cy, r }) => ({
    x: cx.baseVal.value,
    y: cy.baseVal.value,
    r: r.baseVal.value,
  }));
