// Times our wasm beside Vue's and Preact's signals. `scripts/bench node` sets up its folder.

import { readFileSync } from "node:fs";
import * as preact from "@preact/signals-core";
import * as vue from "@vue/reactivity/dist/reactivity.cjs.prod.js";
import { Shape } from "./wasm/shapes.js";

const WARM_UPS = 10;
const SAMPLES = 30;
const SAMPLE_MS = 20;

// What each shape's effects must have read in a round, summed. 1 to 100 add up to 5,050.
const EXPECTED = {
  click: 2 * 5050,
  deep: 5050 + 100 * 50,
  broad: 50 * 5050 + 100 * 1275,
  diamond: 5 * (5050 + 100),
  mount: 2 * 5050,
};

// Each library gets a copy of the module, so that the JIT compiles it for that library alone.
async function peer(name, library) {
  const { shapesOn } = await import(`./shapes.mjs?${name}`);
  const { dependencies } = JSON.parse(readFileSync(new URL("package.json", import.meta.url)));
  return { name: `${name} ${dependencies[name]}`, build: shapesOn(library) };
}

const libraries = [
  {
    name: "composables",
    build(name) {
      const shape = new Shape(name);
      return () => shape.round();
    },
  },
  await peer("@preact/signals-core", {
    signal: preact.signal,
    computed: preact.computed,
    effect: preact.effect,
    mount: (setup) => setup(),
  }),
  await peer("@vue/reactivity", {
    signal: vue.shallowRef,
    computed: vue.computed,
    effect: vue.effect,
    mount(setup) {
      const scope = vue.effectScope();
      scope.run(setup);
      return () => scope.stop();
    },
  }),
];

// The mean time of a round, in µs.
function sample(round, expected, what) {
  const start = performance.now();
  let rounds = 0;
  do {
    for (let i = 0; i < 10; i++, rounds++) {
      const seen = round();
      if (seen !== expected) throw new Error(`${what}: effects read ${seen}, not ${expected}`);
    }
  } while (performance.now() - start < SAMPLE_MS);
  return (1000 * (performance.now() - start)) / rounds;
}

function bestTimes(shape) {
  const rounds = libraries.map(({ build }) => build(shape));
  const best = libraries.map(() => Infinity);
  for (let turn = -WARM_UPS; turn < SAMPLES; turn++) {
    libraries.forEach(({ name }, i) => {
      const time = sample(rounds[i], EXPECTED[shape], `${shape} on ${name}`);
      if (turn >= 0) best[i] = Math.min(best[i], time);
    });
  }
  return best;
}

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const ratios = [];
row("µs a round", ...libraries.map(({ name }) => name), "ours / Preact", "ours / Vue");
row("---", ...Array(5).fill("---:"));
for (const shape of Object.keys(EXPECTED)) {
  const [ours, ...peers] = bestTimes(shape);
  ratios.push(peers.map((time) => ours / time));
  row(shape, ...[ours, ...peers].map((it) => it.toFixed(1)), ...ratios.at(-1).map((it) => it.toFixed(2)));
}
const mean = (peer) => ratios.reduce((product, it) => product * it[peer], 1) ** (1 / ratios.length);
row("**geometric mean**", "", "", "", `**${mean(0).toFixed(2)}**`, mean(1).toFixed(2));
