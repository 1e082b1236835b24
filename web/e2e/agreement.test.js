// WebAssembly and native code must give the same figures, for every model and verb.

import { test } from "node:test";
import { commandLine, linkTo, open, settled, showsSameFigures } from "./harness.js";

const servers = [{ service: "weibull(1.5, 1)" }, { service: "lognormal(-1, 0.5)", delay: 0.2 }, { service: "erlang(2, 5)", replicas: 2 }];

const systems = {
  "split-merge": { arrivals: "poisson(0.4)", servers, optimise: { objective: "trade-off" } },
  "fork-join": { arrivals: "bursty(0.4, 2)", servers: servers.slice(0, 2) },
  request: { service: "lognormal(p50=20, p99=900)", hedge_after: 80, arrivals: "poisson(0.02)", tied: 2, optimise: { objective: "hedge" } },
  pert: {
    activities: [
      { name: "Heat", duration: "pert(8, 10, 16)" },
      { name: "Roast", duration: "gamma(20, 0.5)", after: ["Heat"] },
      { name: "Beans", duration: "triangular(5, 6, 10)", controlled: true },
    ],
  },
  cluster: { arrivals: "bursty(1.2, 4, 0.5)", job_size: 8, service_rate: 1, failure_rate: 0.01, nodes: 8, replication: "task", optimise: { at_most: 4 } },
  unreliable: {
    processors: 2,
    tasks: 3,
    service: "uniform(4, 8)",
    failure_rate: 0.2,
    repair_rate: 1,
    recovery: "restart",
    checkpoint: { every: 3, cost: 0.1 },
  },
};

for (const [model, fields] of Object.entries(systems)) {
  test(`the page gives the command line's figures for ${model}`, async (t) => {
    const scenario = { version: 1, model, ...fields, simulate: { samples: 20000, seed: 3 } };
    const page = await open(t, linkTo(scenario));
    await showsSameFigures(page, commandLine("analyse", scenario), 1e-7);
    // The two may differ in the last bit of a logarithm, which a search magnifies.
    for (const [name, within] of Object.entries({ Simulate: 1e-7, Optimise: 1e-4 })) {
      await page.getByRole("button", { name, exact: true }).click();
      await settled(page);
      await showsSameFigures(page, commandLine(name.toLowerCase(), scenario), within);
    }
  });
}
