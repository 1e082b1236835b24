// Stores this release for use offline; service-worker.ts serves it.
//
// The page does the storing because it has the files already, so none is downloaded twice.
// Each release has a cache of its own, whose index goes in last: a cache with an index is whole.

import { canFetch, fetched, files, loaderAddress, release } from "./assets";
import { cachePrefix, indexName } from "./releases";

/** What the browser loaded for itself is still in its HTTP cache, even from a host that sends no cache headers. */
async function again(address: string, cache: RequestCache = "force-cache"): Promise<Response> {
  const response = await fetch(address, { cache });
  if (!response.ok) {
    throw new Error(`${address} gave status ${response.status}`);
  }
  return response;
}

async function ownIndex(): Promise<Response> {
  for (const cache of ["force-cache", "reload"] as const) {
    const text = await (await again(location.href, cache)).text();
    if (text.includes(release)) {
      return new Response(text, { headers: { "Content-Type": "text/html; charset=utf-8" } });
    }
  }
  throw new Error("the host has moved on to another release");
}

async function store(): Promise<void> {
  const { scope } = await navigator.serviceWorker.register("service-worker.js");
  const name = cachePrefix(scope) + release;
  const cache = await caches.open(name);
  if (!(await cache.match(indexName))) {
    for (const [asset, file] of Object.entries(files)) {
      await cache.put(file, new Response(await fetched(asset)));
    }
    const sheets = [...document.querySelectorAll<HTMLLinkElement>("link[rel=stylesheet]")].map((link) => link.href);
    for (const address of [loaderAddress, ...sheets]) {
      await cache.put(address, await again(address));
    }
    await cache.put(indexName, await ownIndex());
  }
  for (const other of await caches.keys()) {
    if (other !== name && other.startsWith(cachePrefix(scope))) {
      await caches.delete(other);
    }
  }
  await navigator.serviceWorker.ready;
  document.documentElement.dataset.offline = "ready";
}

/** Where storage or service workers are refused, the page simply needs its host. */
export async function keepOffline(): Promise<void> {
  if (canFetch) {
    // An open page must not need its host later, when a new release may have replaced this one's files.
    await Promise.allSettled([fetched("charts"), store()]);
  }
}
