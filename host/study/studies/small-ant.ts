// The ant at the small budget, whose runs four studies share. Its settings are spelt out here, and not taken from the
// task's hints, so that tuning those does not move the published figures.
import type { ExperimentSettings } from "../../evolve/index.js";
import type { Arm } from "../study.js";

type GeneSettings = NonNullable<ExperimentSettings["genes"]>[string];

const about = (centre: number, start: number, reach: number, scale: number): GeneSettings => ({
  initial: [centre - start, centre + start],
  bounds: [centre - reach, centre + reach],
  scale,
});

const ES1 = { name: "es1", sigma: 0.15, sigmaDecay: 0.997, sigmaFloor: 0.05, eliteShare: 0.25 };

/** Anti-Hebbian (C > 0, eta < 0), which keeps stored weights from saturating the outputs and flipping the ant. */
const STORED_WEIGHTS = {
  controller: { initialWeights: "zero" },
  optimizer: ES1,
  genes: {
    A: about(0, 0.0625, 0.25, 0.125),
    B: about(0, 0.0625, 0.25, 0.125),
    C: about(1, 0.125, 0.5, 0.25),
    D: about(0, 0.25, 1, 0.5),
    eta: about(-0.02, 0.005, 0.02, 0.01),
  },
};

const BY_KIND: Record<string, ExperimentSettings & { controller?: object }> = {
  abcd: STORED_WEIGHTS,
  nchl: STORED_WEIGHTS,
  wnchl: {
    controller: { window: 2 },
    optimizer: ES1,
    fixedGenes: { D: null, eta: null },
    genes: {
      A: about(0, 0.125, 0.5, 0.25),
      B: about(0, 0.125, 0.5, 0.25),
      C: about(0, 0.25, 1, 0.5),
      D: about(0, 0.5, 1, 1),
      eta: about(0, 0.5, 1, 1),
    },
  },
  mlp: { optimizer: { name: "es2", adam: true, sigma: 0.05, learningRate: 0.02, weightDecay: 0.1 } },
};

/** The torso's eight inputs, each joint's angle and speed, and the four feet. */
const INPUT_SCALING = {
  mean: [-0.25, ...Array(27).fill(0)],
  deviation: [0.5, 0.5, 2, 1, 1, 1, 0.5, 0.5, ...Array(8).fill([1, 0.7]).flat(), 2, 2, 2, 2],
};

export function smallAnt(kind: string): Arm {
  const { controller, ...search } = BY_KIND[kind];
  const settings = {
    ...search,
    task: "ant",
    // With no penalty, so short an episode is best ended with a dive.
    taskOptions: { steps: 200, fallPenaltyM: 3 },
    selectionOptions: null,
    controller: { kind, numeric: "fixed", ...controller },
    hidden: [],
    inputScaling: INPUT_SCALING,
    population: 40,
    episodes: 1,
    generations: 300,
    target: null,
    rescoreEvery: 10,
    rescoreEpisodes: 6,
    finalEpisodes: 6,
  };
  return { group: "ant", label: kind, settings };
}
