import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine, linkTo, metric, near, open, scenarioIn, settled, showsSameFigures } from "./harness.js";
import { endless, threeServers } from "./systems.js";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

test("a pasted link optimises in a worker and shows the command line's figures", async (t) => {
  const page = await open(t);
  const fragment = linkTo({ ...threeServers, optimise: { objective: "trade-off" } }, "&run=optimise");
  await page.evaluate((hash) => Object.assign(location, { hash }), fragment);
  await page.getByRole("region", { name: "Before and after" }).waitFor();
  await settled(page);
  const result = commandLine("optimise", fragment);
  await showsSameFigures(page, result, 1e-6);
  assert.ok((await metric(page, "trade_off")) <= 1.08869556);
  near(scenarioIn(page.url()).servers[0].delay, result.scenario.servers[0].delay, 1e-4);
  assert.ok(page.workers().length > 0);
});

test("Optimise shows before and after, and can be put back", async (t) => {
  const page = await open(t, linkTo(threeServers));
  await press(page, "Optimise");
  await settled(page);
  assert.match(await page.getByRole("row", { name: "Mean dispersion" }).first().innerText(), /0\.5761\s+0\.4483\s+−22%/);
  await press(page, "Put it back");
  await settled(page);
  near(await metric(page, "dispersion_mean"), 0.576096174, 1e-6);
});

test("a simulation gives the command line's figures for its seed, and says how it ran", async (t) => {
  const scenario = { ...threeServers, simulate: { samples: 200000, seed: 42 } };
  const page = await open(t, linkTo(scenario, "&run=simulate"));
  await showsSameFigures(page, commandLine("simulate", scenario));
  assert.match(await page.locator("#job").innerText(), /200,000 samples.*seed 42.*automatic warm-up/);
});

test("a very long run waits for a click, and Cancel leaves a working page", async (t) => {
  const page = await open(t, linkTo(endless, "&run=simulate"));
  assert.match(await page.locator("#job").innerText(), /waits for your click/);
  await press(page, "Simulate");
  await page.getByRole("region", { name: "Progress" }).getByText("Simulating").waitFor();
  assert.equal(await page.locator("body").getAttribute("data-state"), "running");
  await press(page, "Cancel");
  await settled(page);
  assert.match(await page.locator("#job").innerText(), /Cancelled/);
  await press(page, "Optimise");
  await settled(page);
  assert.ok((await metric(page, "dispersion_mean")) <= 0.448332488);
});

test("a crashed worker gives a message and is replaced", async (t) => {
  const page = await open(t, linkTo(threeServers));
  await page.waitForSelector("#panel[aria-busy=false]");
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      self.onmessage = () => {
        throw new Error("injected fault");
      };
    });
  }
  await press(page, "Optimise");
  await settled(page, "error");
  assert.match(await page.locator("#job").innerText(), /crashed.*injected fault/);
  // Each damaged worker fails once.
  for (let tries = 0; tries < 20 && (await page.locator("#job .error").count()) > 0; tries++) {
    await page.locator("#job").getByRole("button", { name: "Try again" }).click();
    await page.waitForSelector("body:not([data-state=running])");
  }
  await settled(page);
  assert.ok((await metric(page, "dispersion_mean")) <= 0.448332488);
});
