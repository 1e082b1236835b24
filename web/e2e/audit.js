import axe from "axe-core";

/** Lists what axe-core finds in part of the page, in light and dark, and any overflow at the present width. */
export async function faults(page, where, selector = "html") {
  if (!(await page.evaluate(() => "axe" in window))) {
    await page.evaluate(axe.source);
  }
  const found = [];
  for (const [colorScheme, runOnly] of [["light"], ["dark", ["color-contrast", "link-in-text-block"]]]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(([context, only]) => axe.run(context, { resultTypes: ["violations"], runOnly: only }), [selector, runOnly]);
    found.push(...violations.map(({ id, nodes }) => `${where}, ${colorScheme}: ${id} at ${nodes[0].target} (${nodes.length} in all)`));
  }
  const overflow = await page.evaluate(() => Math.max(...[...document.querySelectorAll("html, .sheet")].map((box) => box.scrollWidth - box.clientWidth)));
  return overflow > 0 ? [...found, `${where}: overflows by ${overflow} px`] : found;
}
