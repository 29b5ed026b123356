import { loadGenotypeOrModule } from "../../compile/load.js";
import type { Genotype } from "../../controllers/genotype.js";
import { comparison, differs, learningCurves } from "../findings.js";
import type { Lab } from "../lab.js";
import type { Arm, Finding, Sample, Study, TrainedArm } from "../study.js";

const MEASURE = "score (lower is better)";
const RESAMPLE_EVERY = 100;

/** Section 5 of the paper: the mean over its 15 runs at 100 episodes, and beyond that its best run. */
const PAPER: Record<number, Record<string, string>> = {
  100: { "evolved rule": "81.39 ± 4.02", "hill climbing": "93.50 ± 0.87" },
  1000: { "evolved rule": "54.27 (best)", "evolved rule, re-sampled": "48.72 (best)", "hill climbing": "69.35 (best)" },
  10000: { "evolved rule": "44.10 (best)", "evolved rule, re-sampled": "39.32 (best)", "hill climbing": "42.5 (best)" },
};

/** Section 4.3, spelt out so that it holds whatever the task suggests. */
const GA = { name: "ga", elites: 4, crossoverRate: 0.5, mutationRate: 0.15, sigma: 0.1 };
const FRACTION = { initial: [0, 1] as [number, number], scale: 1 };
const GENERATIONS = 300;
/** Hill climbing has three genes to the rule's 36, so the default budget is saved there. */
const SHORT_CLIMB = 100;

function arm(label: string, kind: string, ownGenes: string[], generations: number): Arm {
  const settings = {
    task: "t-maze",
    controller: { kind, resampleEvery: 0, numeric: "fixed" },
    genes: Object.fromEntries([...ownGenes, "alphaHidden", "alphaOutput"].map((name) => [name, FRACTION])),
    optimizer: GA,
    population: 14,
    episodes: 40,
    generations,
    rescoreEvery: 10,
    rescoreEpisodes: 80,
    finalEpisodes: 8,
  };
  return { group: "t-maze", label, settings };
}

async function after(episodes: number, [rule, climber]: readonly TrainedArm[], lab: Lab): Promise<Finding> {
  const published = (await loadGenotypeOrModule("dsp-rule-1")) as Genotype;
  const sample = async (name: string, source: TrainedArm, resampled: boolean, given?: Genotype): Promise<Sample> => {
    const genotype = (best: Genotype): Genotype => {
      const { controller, ...rest } = given ?? best;
      return { ...rest, controller: resampled ? { ...controller, resampleEvery: RESAMPLE_EVERY } : controller };
    };
    const values = await lab.score(source, { taskOptions: { episodesPerLifetime: episodes }, genotype });
    const label = resampled ? `${name}, re-sampled` : name;
    return { label, values, paper: PAPER[episodes]?.[label] };
  };
  const samples: Sample[] = [];
  for (const resampled of episodes > RESAMPLE_EVERY ? [false, true] : [false]) {
    samples.push(await sample(rule.label, rule, resampled));
    samples.push(await sample("published rule 1", rule, resampled, published));
    samples.push(await sample(climber.label, climber, resampled));
  }
  const climbing = samples[2];
  const tests = samples.filter((other) => other !== climbing).map((other) => differs(other, climbing));
  const caption = "The best episode of a lifetime. The published rule is one rule, tried on each run's seeds.";
  return comparison(`After ${episodes.toLocaleString("en")} episodes`, MEASURE, samples, tests, caption);
}

export const delayed: Study = {
  name: "delayed",
  summary: "evolved delayed plasticity against hill climbing in the triple T-maze",
  plan: (full) => ({
    seeds: full ? 15 : 5,
    lifetimes: 160,
    arms: [
      arm("evolved rule", "dsp", ["eta", "theta"], GENERATIONS),
      arm("hill climbing", "hill-climber", ["sigma"], full ? GENERATIONS : SHORT_CLIMB),
    ],
  }),
  async analyse(arms, lab) {
    const findings = [learningCurves("Evolution", MEASURE, arms, "generation")];
    const { episodesPerLifetime } = await lab.task(arms[0].runs[0].experiment);
    for (const factor of lab.full ? [1, 10, 100] : [1, 10]) {
      findings.push(await after(factor * episodesPerLifetime, arms, lab));
    }
    return findings;
  },
};
