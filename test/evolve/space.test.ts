import fc from "fast-check";
import { expect, test } from "vitest";
import { SearchSpace } from "../../host/evolve/space.js";

const controller = { kind: "wnchl", layers: [3, 2, 2], window: 2, numeric: "f32" };
const NEURONS = 7;
const NAMES = ["A", "B", "C", "D", "eta"];

test("a point fills exactly the genes that fixedGenes leaves free, in order", () => {
  const value = fc.integer({ min: -9, max: -1 });
  const list = fc.array(fc.option(value, { freq: 2 }), { minLength: NEURONS, maxLength: NEURONS });
  const groups = fc.array(fc.oneof(value, list, fc.constant(null)), { minLength: 5, maxLength: 5 });
  const property = fc.property(groups, (fixed) => {
    const fixedGenes = Object.fromEntries(NAMES.map((name, at) => [name, fixed[at]]));
    const space = new SearchSpace({ controller, genes: {}, fixedGenes });
    const point = Float64Array.from({ length: space.size }, (_, at) => at + 1);
    let next = 1;
    const expected = fixed
      .flatMap((group) => (Array.isArray(group) ? group : Array(NEURONS).fill(group)))
      .map((gene) => gene ?? next++);
    expect([...space.expand(point)]).toEqual(expected);
    expect(space.size).toBe(next - 1);
    expect(space.project(Float64Array.from(expected))).toEqual(point);
  });
  fc.assert(property, { seed: 1 });
});

test("each free stretch keeps its group's bounds", () => {
  const fixedGenes = { A: 0, B: 0, C: 0, D: [null, 5, null, null, 5, 5, null], eta: 0 };
  const space = new SearchSpace({ controller, genes: { D: { bounds: [-1, 2] } }, fixedGenes });
  const genes = space.expand(space.project(new Float64Array(5 * NEURONS).fill(9)));
  expect([...genes.subarray(3 * NEURONS, 4 * NEURONS)]).toEqual([2, 5, 2, 2, 5, 5, 2]);
});
