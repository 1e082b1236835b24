// Large systems, and plain simulations of them that share no code with the engine.

import { uniforms } from "../web/e2e/measurements.js";

/** Makers of samplers. */
export function random(seed) {
  const unit = uniforms(seed);
  const normal = () => Math.sqrt(-2 * Math.log(unit())) * Math.cos(2 * Math.PI * unit());
  return {
    unit,
    exp: (mean) => () => -mean * Math.log(unit()),
    erlang3: (mean) => () => (-mean / 3) * Math.log(unit() * unit() * unit()),
    uniform: (least, most) => () => least + (most - least) * unit(),
    lognormal(mean, sd) {
      const sigma = Math.sqrt(Math.log(1 + (sd / mean) ** 2));
      return () => mean * Math.exp(sigma * normal() - sigma ** 2 / 2);
    },
  };
}

/** Laws of several families, no two alike, each as its text and a sampler. Smooth ones have no corner past zero. */
function unlikeLaws(count, { smooth = false } = {}) {
  const draw = random(count);
  const families = [
    (mean) => [`exp(mean=${mean})`, draw.exp(mean)],
    (mean) => [`erlang(k=3, rate=${3 / mean})`, draw.erlang3(mean)],
    (mean) => [`lognormal(mean=${mean}, sd=${mean / 3})`, draw.lognormal(mean, mean / 3)],
    (mean) => [`uniform(min=${mean / 2}, max=${1.5 * mean})`, draw.uniform(mean / 2, 1.5 * mean)],
  ];
  const laws = Array.from({ length: count }, (_, i) => families[i % (smooth ? 3 : 4)](0.5 + (2 * i) / count));
  return { texts: laws.map(([text]) => text), samplers: laws.map(([, sampler]) => sampler) };
}

export function unlikeServers(count, kind) {
  const { texts, samplers } = unlikeLaws(count, kind);
  return { samplers, scenario: { version: 1, model: "split-merge", arrivals: "poisson(rate=0.03)", servers: texts.map((service) => ({ service, delay: 0 })) } };
}

/** Each activity follows up to three of the twenty before it. */
export function network(count) {
  const [{ texts, samplers }, { unit }] = [unlikeLaws(count), random(1)];
  const before = texts.map((_, i) => [...new Set([0, 1, 2].map(() => i - 1 - Math.floor(20 * unit())))].filter((j) => j >= 0));
  const activities = texts.map((duration, i) => ({ name: `a${i}`, duration, after: before[i].map((j) => `a${j}`) }));
  return { samplers, before, scenario: { version: 1, model: "pert", activities } };
}

function meanOf(runs, sample) {
  let total = 0;
  for (let run = 0; run < runs; run++) {
    total += sample();
  }
  return total / runs;
}

export function meanDispersion({ samplers }, servers) {
  return meanOf(4000, () => {
    const finishes = samplers.map((draw, i) => (servers[i].delay ?? 0) + draw());
    return Math.max(...finishes) - Math.min(...finishes);
  });
}

export function meanResponse({ samplers, before }) {
  return meanOf(1000, () => {
    const finishes = [];
    for (const [i, draw] of samplers.entries()) {
      finishes[i] = before[i].reduce((start, j) => Math.max(start, finishes[j]), 0) + draw();
    }
    return Math.max(...finishes);
  });
}
