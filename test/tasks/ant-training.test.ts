import { expect, test } from "vitest";
import { resolveExperiment } from "../../host/evolve/experiment/resolve.js";
import { SearchSpace } from "../../host/evolve/space.js";
import { buildModule, HostController, makeGenotype, readExperiment, readGenotype } from "../../host/index.js";
import { packagePath } from "../../host/support/paths.js";
import { Random } from "../../host/support/random.js";
import { loadTask } from "../../host/tasks/registry.js";

const ant = await loadTask("ant");
const defaults = (controller, more = {}, start = undefined) =>
  resolveExperiment({ layers: [{ task: "ant", controller, ...more }], source: "x", start }, ant);

test("ant-nchl's experiment is the default one, but for its seed", async () => {
  const file = await readExperiment(packagePath("examples", "ant-nchl.experiment.json"));
  expect(defaults({ kind: "nchl", numeric: "fixed" }, { seed: file.seed })).toEqual(file);
});

test.each(["nchl", "wnchl"])("%s evolves every gene of another network, on whole episodes", (kind) => {
  const experiment = defaults({ kind }, { hidden: [16] });
  expect(experiment).toMatchObject({ selectionOptions: null, optimizer: { name: "es1" } });
  expect(new SearchSpace(experiment).size).toBe(5 * (28 + 16 + 8));
});

test.each([
  ["ant-nchl", 40],
  ["ant-wnchl", 180],
])("a run from %s begins at its genes, of which %i evolve", async (name, free) => {
  const start = await readGenotype(packagePath("examples", `${name}.json`));
  const space = new SearchSpace(defaults({}, {}, start));
  const genes = Float64Array.from(Object.values(start.genes).flat());
  expect(space.size).toBe(free);
  expect(space.expand(space.project(genes))).toEqual(genes);
});

test.each(["fixed", "f32"])("the default nchl's outputs settle on the pace in %s, and stay there", async (numeric) => {
  const experiment = defaults({ kind: "nchl", numeric });
  const [space, random] = [new SearchSpace(experiment), new Random(1)];
  const genes = space.expand(Float64Array.from({ length: space.size }, () => random.uniform(-0.5, 0.5)));
  const controller = new HostController(await buildModule(makeGenotype(experiment.controller, genes)));
  controller.reset(1);
  const sizes = Array.from({ length: 20_000 }, () => {
    const inputs = Array.from({ length: 28 }, () => random.uniform(-1, 1));
    return Array.from(controller.step(inputs), Math.abs);
  });
  // Before and after fixed halves its weights, at step 16,000.
  for (const from of [500, 15_000, 19_900]) {
    for (const [joint, size] of [0.15, 0.45, 0.15, 0.35, 0.15, 0.35, 0.15, 0.45].entries()) {
      const sorted = sizes.slice(from, from + 100).map((row) => row[joint]);
      expect(sorted.sort((a, b) => a - b)[50]).toBeCloseTo(size, 1.5);
    }
  }
});
