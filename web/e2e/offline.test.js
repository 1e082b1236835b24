import assert from "node:assert/strict";
import { copyFile, mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { blank, commandLine, drawn, linkTo, settled, showsSameFigures } from "./harness.js";
import { dist, host, typeOf } from "./host.js";
import { threeServers } from "./systems.js";

const stored = (page) => page.waitForSelector("html[data-offline=ready]", { state: "attached" });

async function works(page) {
  await settled(page);
  await drawn(page);
  await showsSameFigures(page, commandLine("analyse", threeServers));
}

test("the single file works alone on disk, and so does the whole folder", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "straggler-"));
  t.after(() => rm(folder, { recursive: true }));
  const alone = join(folder, "week 3.html");
  await copyFile(join(dist, "straggler.html"), alone);
  const page = await blank(t, { offline: true });
  const failed = [];
  page.on("requestfailed", (request) => failed.push(request.url()));
  for (const file of [alone, join(dist, "index.html")]) {
    await page.goto(pathToFileURL(file) + linkTo(threeServers));
    await works(page);
  }
  assert.deepEqual(failed, []);
});

/** The next release is this one with other digests in every name. */
const renamed = (text) => text.replace(/(?<=[."])[0-9a-f]{10}(?=[."])/g, (digest) => [...digest].reverse().join(""));

async function serveNextRelease(name, response) {
  const body = await readFile(join(dist, renamed(name))).catch(() => null);
  return response.writeHead(body ? 200 : 404, { "Content-Type": typeOf(name) }).end(name === "index.html" ? renamed(String(body)) : body);
}

test("one visit is enough to work offline, and a new release replaces the old whole or not at all", async (t) => {
  const down = (_, response) => response.destroy();
  let answer = () => false;
  const site = await host((name, response) => answer(name, response));
  t.after(site.close);
  const page = await blank(t, { serviceWorkers: "allow" });
  const visit = async (behaviour, path = "") => {
    answer = behaviour;
    await page.goto("about:blank");
    await page.goto(site.address + path + linkTo(threeServers));
  };
  const filesUsed = () =>
    page.evaluate(() => [...new Set(performance.getEntriesByType("resource").flatMap(({ name }) => name.match(/[\w-]+\.[0-9a-f]{10}\..*/) ?? []))].sort());
  const running = async () => {
    await works(page);
    await stored(page);
    return filesUsed();
  };

  await visit(answer);
  const first = await running();
  const names = site.served.map(({ name }) => name);
  assert.deepEqual(names.sort(), [...first, "index.html", "service-worker.js"].sort(), "each file is fetched once, and nothing else is");

  // The new release is half uploaded, so the old one must stay stored.
  await visit((name, response) => (name.startsWith("programs") ? response.writeHead(404).end() : serveNextRelease(name, response)));
  await settled(page, "error");
  await visit(down, "index.html?from=course");
  assert.deepEqual(await running(), first);

  await visit(serveNextRelease);
  const second = await running();
  assert.deepEqual(second, first.map(renamed).sort());
  assert.notDeepEqual(second, first);
  await visit(down);
  assert.deepEqual(await running(), second);
  assert.equal((await page.evaluate(() => caches.keys())).length, 1);
});
