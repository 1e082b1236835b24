// Times a million rows in Chromium, from choosing the file until its fits show: node web/e2e/import.bench.js

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch } from "./chromium.js";
import { host } from "./host.js";
import { lines, loadTest, read, uniforms } from "./measurements.js";

const u = uniforms();
const files = {
  list: (rows) => lines("", rows, () => (-20 * Math.log(u())).toFixed(6)),
  JMeter: loadTest,
};

const [browser, site, folder] = await Promise.all([launch(), host(), mkdtemp(join(tmpdir(), "straggler-"))]);
const results = [];
const session = await browser.newBrowserCDPSession();
// The clock misleads on a busy machine, so the processor time of all Chromium's processes is shown too.
const cpuTime = async () => (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, process) => sum + process.cpuTime, 0);
try {
  for (const [format, make] of Object.entries(files)) {
    for (const rows of [100_000, 1_000_000]) {
      const [path, text] = [join(folder, "rows.csv"), make(rows)];
      await writeFile(path, text);
      const page = await browser.newPage();
      await page.goto(site.address);
      await page.waitForSelector("body[data-state=ready]");
      await page.getByRole("button", { name: "More", exact: true }).click();
      await page.getByRole("button", { name: "Import data" }).click();
      await page.waitForFunction(() => !document.querySelector("[aria-busy=true], straggler-chart:empty"));
      const [used, began] = [await cpuTime(), performance.now()];
      await page.locator("dialog input[type=file]").setInputFiles(path);
      await read(page);
      const seconds = (performance.now() - began) / 1000;
      const cpuSeconds = Number(((await cpuTime()) - used).toFixed(2));
      await page.getByText(`${rows.toLocaleString("en")} rows used`).waitFor({ timeout: 1000 });
      results.push({ format, rows, megabytes: Math.round(text.length / 1e6), seconds: Number(seconds.toFixed(2)), cpuSeconds });
      await page.close();
    }
  }
  console.table(results);
} finally {
  site.close();
  await Promise.all([browser.close(), rm(folder, { recursive: true })]);
}
