// Finds Chromium. Run as a script, it installs one if there is none.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

// The headless shell is the same browser without a window's controls, which take a second to start for each profile.
const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const onMac = ["Chromium", "Google Chrome"].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

function find() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env.CHROMIUM || [...onPath, ...onMac, chromium.executablePath()].find((path) => existsSync(path));
}

export function launch(...flags) {
  const executablePath = find();
  if (!executablePath) {
    throw new Error("Chromium was not found. Run `make test`, or set CHROMIUM to its path.");
  }
  const quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({ executablePath, args: [...quiet, ...flags] });
}

function install() {
  const run = (command, ...args) => execFileSync(command, args, { stdio: "inherit" });
  if (process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    try {
      run("apt-get", "update", "-qq");
      run("apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium-headless-shell", "fonts-dejavu-core");
      return;
    } catch {
      console.log("apt has no Chromium here; asking Playwright for one.");
    }
  }
  run("npx", "playwright-core", "install", "chromium");
}

if (process.argv[1] === fileURLToPath(import.meta.url) && !find()) {
  install();
}
