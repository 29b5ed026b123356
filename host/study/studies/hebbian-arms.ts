import { randomGenes } from "../../controllers/genes.js";
import { type Genotype, makeGenotype } from "../../controllers/genotype.js";
import { geneGroups } from "../../controllers/registry.js";
import type { ExperimentSettings } from "../../evolve/index.js";
import { deriveSeed, Random } from "../../support/random.js";
import type { Arm } from "../study.js";
import { smallAnt } from "./small-ant.js";

export const SPEED = { metric: "speedMPerS", measure: "speed, m/s" };
export const ANT_NETWORKS = { medium: [128, 64], high: [256, 128] };
export type AntNetwork = keyof typeof ANT_NETWORKS;

const RULE_GENES = ["A", "B", "C", "D", "eta"];
const PLAIN_GENES = { initial: [-1, 1] as [number, number], bounds: [-1000, 1000] as [number, number], scale: 1 };

/** These spell out even the defaults, since they must hold whatever a task suggests. */
const AS_IN_THE_PAPER: ExperimentSettings = {
  genes: Object.fromEntries(RULE_GENES.map((name) => [name, PLAIN_GENES])),
  selectionOptions: null,
  inputScaling: "none",
  episodes: 1,
  generations: 500,
  target: null,
};
export const PAPER_ES1: ExperimentSettings = {
  ...AS_IN_THE_PAPER,
  optimizer: { name: "es1", sigma: 0.35, sigmaDecay: 1, sigmaFloor: 0.01, eliteShare: 0.25 },
  population: 40,
};
const PAPER_ES2: ExperimentSettings = {
  ...AS_IN_THE_PAPER,
  optimizer: {
    name: "es2",
    sigma: 0.1,
    sigmaDecay: 0.999,
    sigmaFloor: 0.01,
    learningRate: 0.2,
    learningRateDecay: 0.995,
    learningRateFloor: 0.001,
    adam: false,
    weightDecay: 0,
  },
  population: 500,
};

/** An ant at the paper's budget. */
export function fullAnt(
  network: AntNetwork,
  controller: Arm["settings"]["controller"],
  search: ExperimentSettings,
): Arm {
  const settings = {
    ...search,
    task: "ant",
    hidden: ANT_NETWORKS[network],
    controller: { ...controller, numeric: "f32" },
  };
  return { group: `ant, ${network}`, label: controller.kind, settings };
}

/** The paper's two networks, each with `abcd` and `nchl` from random weights, or the small budget's one. */
export function abcdAndNchlAnts(full: boolean): Arm[] {
  const kinds = ["abcd", "nchl"];
  if (!full) return kinds.map(smallAnt);
  return (["medium", "high"] as const).flatMap((network) =>
    kinds.map((kind) => fullAnt(network, { kind, initialWeights: "uniform" }, PAPER_ES2)),
  );
}

/** The same network and input scaling with every gene drawn from ±1: the paper's random baseline. */
export function randomRules({ controller, inputScaling }: Genotype, seed: number): Genotype {
  const groups = geneGroups(controller).map((group) => ({ ...group, initial: PLAIN_GENES.initial }));
  return makeGenotype(
    controller,
    randomGenes(groups, new Random(deriveSeed(seed, 0))),
    inputScaling && { inputScaling },
  );
}
